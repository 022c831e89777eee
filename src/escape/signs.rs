//! Subscripts, superscripts and mathematical signs, which pdfLaTeX cannot read as they are typed.

use unicode_normalization::UnicodeNormalization;

/// The lowered forms of `0123456789+-=()aehijklmnoprstuvx`.
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ";
/// The raised forms of the digits, the same signs, and the lower-case letters but q.
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ";

/// Where a character stands against the line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Script {
    Sub,
    Super,
}

impl Script {
    /// The script of a character such as `₀`, and the character that it is on the line.
    pub(super) fn of(character: char) -> Option<(Self, char)> {
        let script = match character {
            '\u{2080}'..='\u{209c}' | '\u{1d62}'..='\u{1d6a}' | 'ⱼ' => Self::Sub,
            '²' | '³' | '¹' | '\u{2070}'..='\u{207f}' | '\u{2b0}'..='\u{2b8}' => Self::Super,
            '\u{2e0}'..='\u{2e4}' | '\u{1d2c}'..='\u{1d61}' | '\u{1d9b}'..='\u{1dbf}' => {
                Self::Super
            }
            _ => return None,
        };
        let plain = std::iter::once(character).nfkc().next().filter(|&plain| plain != character)?;
        Some((script, if plain == '−' { '-' } else { plain }))
    }

    /// Text in Unicode's own small characters or, where one is lacking, after `_` or `^`.
    pub(crate) fn applied_to(self, text: &str) -> String {
        let (forms, mark) = if self == Self::Sub { (SUBSCRIPTS, '_') } else { (SUPERSCRIPTS, '^') };
        let small = |plain| forms.chars().find(|&form| Self::of(form) == Some((self, plain)));
        text.chars().map(small).collect::<Option<_>>().unwrap_or_else(|| format!("{mark}{text}"))
    }
}

/// Each sign is followed by what gives it in LaTeX's math mode, without a package.
const SIGNS: &str = r"
    → \rightarrow ← \leftarrow ↔ \leftrightarrow ⇒ \Rightarrow ⇐ \Leftarrow ⇔ \Leftrightarrow
    ⟶ \longrightarrow ⟹ \Longrightarrow ↦ \mapsto ↑ \uparrow ↓ \downarrow ∅ \emptyset ∈ \in
    ∉ \notin ∪ \cup ∩ \cap ⊂ \subset ⊆ \subseteq ⊃ \supset ⊇ \supseteq ∖ \setminus ∧ \wedge ∨ \vee
    ¬ \neg ∀ \forall ∃ \exists ⊢ \vdash ⊣ \dashv ⊨ \models ⊤ \top ⊥ \bot ≠ \neq ≤ \leq ≥ \geq
    ≡ \equiv ≈ \approx ∼ \sim ∞ \infty ∘ \circ ∗ \ast ⋆ \star ⋅ \cdot ∙ \bullet ⊕ \oplus ⊗ \otimes
    ⊔ \sqcup ⊓ \sqcap − - ∣ \mid ⟨ \langle ⟩ \rangle 〈 \langle 〉 \rangle ′ {}' ″ {}'' ‴ {}'''
    ⋯ \cdots △ \triangle ∆ \Delta √ \surd ♯ \sharp ◇ \diamond ⋄ \diamond ℓ \ell
    α \alpha β \beta γ \gamma δ \delta ε \varepsilon ϵ \epsilon ɛ \varepsilon ζ \zeta η \eta
    θ \theta ι \iota κ \kappa λ \lambda μ \mu ν \nu ξ \xi ο o π \pi ρ \rho σ \sigma ς \varsigma
    τ \tau υ \upsilon φ \varphi ϕ \phi χ \chi ψ \psi ω \omega Γ \Gamma Δ \Delta Θ \Theta Λ \Lambda
    Ξ \Xi Π \Pi Σ \Sigma Υ \Upsilon Φ \Phi Ψ \Psi Ω \Omega";

pub(super) fn math_command(sign: char) -> Option<&'static str> {
    if sign.is_ascii() {
        return None;
    }
    SIGNS.split_whitespace().skip_while(|entry| !entry.starts_with(sign)).nth(1)
}

/// The command for a combining accent, such as the bar of X-bar theory.
pub(super) fn accent_command(mark: char) -> Option<char> {
    Some(match mark {
        '\u{300}' => '`',
        '\u{301}' => '\'',
        '\u{302}' => '^',
        '\u{303}' => '~',
        '\u{304}' | '\u{305}' => '=',
        '\u{306}' => 'u',
        '\u{307}' => '.',
        '\u{308}' => '"',
        '\u{30c}' => 'v',
        _ => return None,
    })
}
