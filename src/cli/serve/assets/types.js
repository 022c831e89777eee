// The shapes of the server's JSON (question.rs, answer.rs, workspace.rs), and of the page's panels.
// This file holds types only, and the browser never loads it.

/**
 * @typedef {{ role: "grammar" | "lexicon" | "sentences", name: string, text: string }} File
 * @typedef {{ max_time: number, max_tokens: number, max_memory: number, max_file_size: number,
 *   jobs: number }} Limits
 */

/**
 * @typedef {object} Start
 * @property {Workspace[]} workspaces
 * @property {number} first
 * @property {number} max_request_size
 * @property {{ name: string, text: string } | null} judged
 * @property {{ name: string, text: string } | null} saved
 * @property {import("./settings.js").Controls} controls
 * @property {boolean} has_corpus
 * @property {Limits} limits
 */

/**
 * @typedef {object} Workspace
 * @property {string} key
 * @property {string} title
 * @property {string} description
 * @property {string | null} example
 * @property {File[]} files
 * @property {string[]} sentences
 * @property {string[]} [learnt]
 * @property {boolean} [isOwn] Whether it was made or opened in the page.
 * @property {import("./settings.js").Controls} [controls] The command line's options, if they hold.
 * @property {string} [task] What an exercise asks.
 * @property {number} [saved] Only where the server has no original: the time of the last edit.
 */

/**
 * @typedef {{ required: boolean, label: string | null, start: number, end: number }} Constraint
 * @typedef {"svg" | "dot" | "latex" | "grammar"} Format
 * @typedef {Span & { text: string }} WrittenCell
 * @typedef {{ name: "readings", first: string, size: number, ranked: boolean, triangles: string[],
 *     features: string[] | null }
 *   | { name: "table", cnf: boolean, order: string, keep_useless: boolean, layout: string,
 *     practice: WrittenCell[] | null, only_parses?: boolean, filled?: number }
 *   | { name: "forest", detail: number }
 *   | { name: "cnf", order: string, keep_useless: boolean,
 *     practice: { text: string, ignore_empty: boolean } | null }
 *   | { name: "derivation", reading: string, rightmost: boolean }
 *   | { name: "check", max_length: number }
 *   | { name: "generate", count: number, min_length: number, max_length: number | null,
 *     group_words: boolean, seed: number | null }
 *   | { name: "judged", file: string, text: string, skip: number }
 *   | { name: "replay", decided: { text: string, decision: Decision }[] }} View
 */

/**
 * @typedef {{ files: File[], example: string | null, learnt: string[], is_own: boolean,
 *   guess: boolean | null, settings: object }} Source
 * @typedef {{ constraints: Constraint[], meets: boolean }} Narrower
 */

/**
 * @typedef {object} Question
 * @property {Source} source
 * @property {string} sentence
 * @property {Narrower[]} [picks]
 * @property {View} view
 * @property {boolean} [prune]
 * @property {boolean} [in_corpus]
 * @property {boolean} [black_and_white]
 * @property {Format} [format]
 */

/**
 * @typedef {object} Answer
 * @property {Report} grammar
 * @property {string | null} problem
 * @property {Summary | null} sentence
 * @property {Readings | null} readings
 * @property {Ambiguity | null} ambiguity
 * @property {Rejection | null} rejection
 * @property {Table | null} table
 * @property {string | null} forest
 * @property {{ input: Stage, steps: Stage[], result: Stage, notes: string[] } | null} cnf
 * @property {Drawing | null} drawing
 * @property {TableFeedback | null} table_feedback
 * @property {{ diagnostics: Diagnostic[], feedback: CnfFeedback | null } | null} cnf_practice
 * @property {Derivation | null} derivation
 * @property {{ text: string, ambiguous: string | null } | null} check
 * @property {{ sentences: string[], is_complete: boolean, problem: string | null } | null} generated
 * @property {{ results: Judgement[], has_more: boolean } | null} judged
 * @property {{ results: Standing[] } | null} replayed
 * @property {string | null} file
 */

/**
 * @typedef {{ svg: string | null, nodes: number, check: { is_allowed: boolean,
 *   faults: { message: string, hints: string[] }[] } | null }} Drawing
 * @typedef {{ message: string, reasons: string[] }} Mistake
 * @typedef {{ is_right: boolean, mistake: (Span & Mistake) | null, cells_right: number,
 *   cells_open: number, verdict: string }} TableFeedback
 * @typedef {{ mistake: (Mistake & { line: number | null }) | null, searched_length: number | null,
 *   is_equivalent: boolean }} CnfFeedback
 * @typedef {{ start: string, steps: { rule: string, position: number, form: string[] }[] }} Derivation
 * @typedef {{ line: number, text: string | null, is_starred: boolean, passed: boolean,
 *   count: string | null, remark: string | null }} Judgement
 */

/**
 * @typedef {{ text: string, repeat: number }} Key
 * @typedef {{ count: string, hash: string }} Fingerprint
 * @typedef {{ verdict: "open" | "no_tree" | { chosen: string }, tokens: string[],
 *   discriminants: { text: string, is_kept: boolean, pick: Narrower }[],
 *   seen: Fingerprint | null }} Decision
 * @typedef {{ sentence: Key, before: Decision, after: Decision }} Step
 * @typedef {"holds" | "other_tokens" | "tree_lost" | "new_readings" | "choices_fail"
 *   | { problem: string }} Standing
 * @typedef {{ name: string, file: string,
 *   entries: { id: string, sentence: Key, decision: Decision | null }[] }} CorpusListing
 * @typedef {{ id: string, index: number, sentence: Key, decision: Decision,
 *   standing?: Standing }} CorpusEntry Its standing is absent until it is replayed.
 */

/**
 * @typedef {{ file: string | null, line: number | null, column?: number | null }} Place
 * @typedef {{ severity: string, message: string, line: number | null,
 *   column?: number | null }} Mark What an editor shows on a line.
 */

/**
 * @typedef {object} Report
 * @property {Diagnostic[]} diagnostics
 * @property {number} omitted
 * @property {{ notations: [string, string][], starts: string[], rules: number, words: number,
 *   guesses: boolean, has_features: boolean } | null} summary
 */

/**
 * @typedef {object} Diagnostic
 * @property {"error" | "warning" | "note"} severity
 * @property {string} message
 * @property {string | null} suggestion
 * @property {string | null} file
 * @property {number | null} line
 * @property {number | null} column
 */

/**
 * @typedef {{ start: number, end: number }} Span
 * @typedef {{ tokens: string[], offsets: Span[], guessed: string[], dropped: string[],
 *   count: string, total: string, probability: string | null, seen: Fingerprint | null,
 *   pruning: { pruned: number, probability_kept: number } | null }} Summary
 * @typedef {{ svg: string | null, bracket: string, nodes: number, probability: string | null,
 *   share: number | null }} Reading
 * @typedef {{ first: string, weighted: boolean, ranked: boolean, max_rank: number,
 *   trees: Reading[] }} Readings
 */

/**
 * @typedef {{ description: string, count: string, probability?: number, keep: Constraint[],
 *   reject: Constraint[] }} Side
 * @typedef {{ description: string, sides: Side[], has_more_sides: boolean }} Choice
 * @typedef {{ cycle?: string, choices: Choice[], has_more_choices: boolean,
 *   best_probability?: number }} Ambiguity
 */

/**
 * @typedef {object} Rejection
 * @property {{ position: number, word: string, suggestions: string[] }[]} unknown_words
 * @property {number} more_unknown_words
 * @property {{ position: number, description: string, could_end: boolean, clashes?: Clash[],
 *   expected: { category: string | null, word: string | null }[] }} dead_end
 * @property {(Span & { labels: string[] })[]} fragments
 * @property {{ description: string, completes_parse: boolean }[]} near_misses
 */

/**
 * @typedef {{ description: string, is_alternative: boolean,
 *   phrases: (Span & { category: string, value: string, source: string })[] }} Clash
 */

/**
 * @typedef {Span & { symbol: string, is_word?: boolean }} Part
 * @typedef {{ rule: string, children: Part[] }} Way
 * @typedef {{ symbol: string, in_parse: boolean, ways?: Way[], has_more_ways?: boolean }} InCell
 * @typedef {Span & InCell} Entry
 * @typedef {{ tokens: string[], cells: (Span & { entries: InCell[] })[] }} Table
 */

/**
 * @template Item
 * @typedef {{ items: Item[], total: number | null }} Listed
 */

/**
 * @typedef {{ lhs: string, rhs: string[], weight?: number,
 *   change: "kept" | "added" | "removed" }} Rule
 */

/**
 * @typedef {object} Stage
 * @property {string | null} step
 * @property {string} purpose
 * @property {string[]} remarks
 * @property {Listed<string>} [nullable]
 * @property {Listed<[string, string]>} [unit_pairs]
 * @property {Listed<string>} [unproductive]
 * @property {Listed<string>} [unreachable]
 * @property {Listed<Rule>} rules
 * @property {number} added
 * @property {number} removed
 * @property {{ rules: number, symbols: number }} size
 */

/**
 * A tab of results.
 * @typedef {object} Panel
 * @property {() => View} view What to ask for.
 * @property {(answer: Answer) => void} show
 * @property {() => void} [open] Called when another grammar is opened.
 * @property {() => void} [restart] Called when the readings are no longer the same ones.
 */

/**
 * What a panel can ask of the page.
 * @typedef {object} Host
 * @property {() => void} refresh Asks again, after a change to the view.
 * @property {(view: View, format: Format) => Promise<string>} file
 * @property {() => Promise<void>} settled Waits for the answer to the newest question.
 * @property {() => string} sentence
 * @property {(text: string) => void} setSentence
 * @property {(view: string) => void} turnTo
 * @property {(place: Place) => void} goTo Puts the editor's caret there.
 * @property {() => import("./corpus.js").Corpus | null} corpus Where the sentence is the corpus's.
 * @property {import("./notebook.js").Notebook} notebook
 * @property {(bytes: Span, old: string, word: string) => void} replace Changes a word of the sentence.
 * @property {import("./choices.js").Narrowing} narrowing
 */

export {};
