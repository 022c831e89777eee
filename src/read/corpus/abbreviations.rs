//! Words whose full stop is their own. Sentences and tokens are cut by the same lists.

use std::sync::LazyLock;

use foldhash::HashMap;

/// What an abbreviation's stop says about the end of the sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Abbreviation {
    /// It leads up to what follows, so it ends no sentence: `Dr.`, `e.g.`
    Leading,
    /// It is one before a number, and otherwise a word: `No. 9`, but `He said no.`
    BeforeNumber,
    /// A capital after it is usually more of the same name: `J.`, `U.S. Army`, `St.`
    InName,
    /// It closes a phrase, so a capital after it usually opens a sentence: `etc.`, `Calif.`
    Closing,
}

/// Each list is written in the abbreviations' usual case. One in small letters also matches with a
/// capital, and any matches in all capitals.
const LISTS: [(Abbreviation, &str); 4] = [
    (
        Abbreviation::Leading,
        "Mr Mrs Ms Mx Messrs Mmes Dr Drs Prof Profs Rev Revd Hon Gen Col Lt Lieut Sgt Capt Cpl Pvt \
         Maj Adm Cmdr Cdr Brig Gov Govs Sen Sens Rep Reps Pres Supt Insp Det Atty Amb Asst Msgr Rt \
         Mme Mlle Sra Srta Hr Fr Mt Mts Ste e.g i.e cf vs viz approx incl excl esp z.B d.h bzw vgl",
    ),
    (
        Abbreviation::BeforeNumber,
        "no nos nr p pp fig figs vol vols ch chap sec sect art para eq eqs ex op pt ref refs tab \
         tel ext est c ca fl b d r apt rm ver max min Mar",
    ),
    (
        Abbreviation::InName,
        "v St Ft Bros Cie Pty Mfg Assn Assoc Dept Univ Inst Natl Intl Soc Acad \
         Proc Sci Ph Jr Sr",
    ),
    (
        Abbreviation::Closing,
        "etc al ibid ff seq ed eds edn trans resp misc dept govt inc corp ltd Co Cos Esq Ave Blvd Rd Hwy \
         Sq Ln Bldg Jan Feb Apr Jun Jul Aug Sep Sept Oct Nov Dec Mon Tue Tues Thu Thur Thurs Fri \
         lb lbs oz ft yd yds sq hr hrs mins yr yrs tsp tbsp qt doz spp usw Ala Ariz Ark Calif Colo \
         Conn Del Fla Ga Ill Ind Kan Kans Ky La Md Mass Mich Minn Miss Mo Mont Neb Nebr Nev Okla \
         Ore Pa Penn Tenn Tex Va Vt Wash Wis Wisc Wyo Ont Que",
    ),
];

/// No abbreviation has more bytes.
const LONGEST: usize = 24;

impl Abbreviation {
    /// The kind of abbreviation that a word is, given without its last stop.
    pub(crate) fn of(stem: &str) -> Option<Self> {
        if stem.len() > LONGEST {
            return None;
        }
        // As in `ex-Gov.` and `non-U.S.`
        let stem = stem.rsplit(['-', '/', '–', '—']).next().unwrap_or(stem);
        let is_initial = stem.chars().count() == 1 && stem.starts_with(char::is_uppercase);
        if is_initial {
            return Some(Self::InName);
        }
        listed(stem).or_else(|| {
            // Single letters or pairs between stops, unlike `example.org` and `3.5`.
            let is_short = |part: &str| {
                (1..=2).contains(&part.chars().count()) && part.chars().all(char::is_alphabetic)
            };
            let letters = stem.trim_start_matches(|c: char| c.is_ascii_digit());
            (letters.contains('.') && letters.split('.').all(is_short)).then_some(Self::InName)
        })
    }
}

fn listed(stem: &str) -> Option<Abbreviation> {
    static BY_SPELLING: LazyLock<HashMap<String, Abbreviation>> = LazyLock::new(|| {
        let mut kinds = HashMap::default();
        for (kind, list) in LISTS {
            for usual in list.split(' ') {
                let capitalized = usual[..1].to_ascii_uppercase() + &usual[1..];
                for spelling in [usual.to_owned(), capitalized, usual.to_ascii_uppercase()] {
                    kinds.entry(spelling).or_insert(kind);
                }
            }
        }
        // Text without capitals has its titles too.
        for title in ["mr", "mrs", "dr", "prof"] {
            kinds.insert(title.to_owned(), Abbreviation::Leading);
        }
        kinds
    });
    BY_SPELLING.get(stem).copied()
}
