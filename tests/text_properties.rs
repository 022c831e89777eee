//! Damaged samples of every kind of text. `ROUNDS=100000` makes it a longer search.

mod text_checks;

use chacha20::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

const SAMPLES: [&str; 9] = [
    "( (S (NP-SBJ (N New\u{a0}York))\n   (VP (V sleeps sleep))) )\n(())\n<S id=1> (S (X é)) </S>\n# end",
    "\\Tree [.S [.NP {the owl} ] [_VP [V ( x ) ] ] ]",
    "{\"id\": 1, \"text\": \"a \\ud83e\\udd89\", \"x\": [NaN]}\n{\"status\": \"parsed\", \"trees\": [{\"bracket\": \"(S a)\"}]}",
    "Title\n\nid,\"a\nb\",text\n1,,\"Fog, \"\"then\"\" rain\"\n2,x,Text.",
    "sentence;trees;label\n* owls;;no\n2 : bats;infinite;\n",
    "Dr. A.B. Lund (No. 3) said “Why?” — and left . . . 下雨了。好！\n\n- It's $5 🦉.[1]\n# U.S.",
    "'I cannot,' she said; see <https://a.org/b_(c)>, k@a.org :-) goin' -5% C++ '80s…",
    "@NP|VP=a [<+(!/^V/i) (\".\" $++ ~a) || !<-2 PRP$] ?<... { __ ; _ROOT_ } <<<1 =a",
    "/(N)(.)/#1%x .. (/^(.)/#1%x >> S) ; (DT == __) | (VB : RB)",
];
const PIECES: &str = "( ) [ ] { } < > \" ' \\ / . , ; : ! ? | = $ # @ % - * 0 7 A é 。 … \u{a0} \u{2028} \u{feff} \u{3000} \n \r \t";

#[test]
fn no_damage_makes_a_reader_panic_or_lose_text() {
    let rounds = std::env::var("ROUNDS").map_or(600, |rounds| rounds.parse().unwrap());
    let pieces: Vec<&str> = PIECES.split(' ').chain([" ", " ", "\n\n"]).collect();
    let mut dice = ChaCha8Rng::seed_from_u64(rounds);
    let mut below = |limit: usize| dice.random_range(0..limit);
    for _ in 0..rounds {
        let mut bytes = SAMPLES[below(SAMPLES.len())].as_bytes().to_vec();
        for _ in 0..below(6) {
            let start = below(bytes.len() + 1);
            let end = bytes.len().min(start + [0, 0, 1, 3, 40][below(5)]);
            let other = SAMPLES[below(SAMPLES.len())].as_bytes();
            let new = match below(4) {
                0 => &[][..],
                1 => &other[below(other.len())..],
                _ => pieces[below(pieces.len())].as_bytes(),
            };
            bytes.splice(start..end, new.iter().take(12).copied());
        }
        let outcome = std::panic::catch_unwind(|| text_checks::all(&bytes));
        assert!(outcome.is_ok(), "{:?}", String::from_utf8_lossy(&bytes));
    }
}
