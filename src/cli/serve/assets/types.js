// The shapes of the server's JSON (question.rs, answer.rs, workspace.rs), and of the page's panels.
// This file holds types only, and the browser never loads it.

/**
 * @typedef {{ role: "grammar" | "lexicon", name: string, text: string }} File
 * @typedef {{ workspaces: Workspace[], max_request_size: number }} Start
 */

/**
 * @typedef {object} Workspace
 * @property {string} key
 * @property {string} title
 * @property {string} description
 * @property {string | null} example
 * @property {File[]} files
 * @property {string[]} sentences
 * @property {number} [saved] Only for edits whose original the server no longer has: their time.
 */

/**
 * @typedef {{ required: boolean, label: string | null, start: number, end: number }} Constraint
 * @typedef {"svg" | "dot" | "latex" | "grammar"} Format
 * @typedef {{ name: "readings", first: string, size: number, ranked: boolean, triangles: string[] }
 *   | { name: "table", cnf: boolean, layout: string }
 *   | { name: "forest", detail: number }
 *   | { name: "cnf", order: string }} View
 */

/**
 * @typedef {object} Question
 * @property {{ files: File[], example: string | null, guess: boolean | null }} source
 * @property {string} sentence
 * @property {{ constraints: Constraint[], meets: boolean }[]} picks
 * @property {View} view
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
 * @property {string | null} file
 */

/**
 * @typedef {object} Report
 * @property {Diagnostic[]} diagnostics
 * @property {number} omitted
 * @property {{ notations: [string, string][], starts: string[], rules: number, words: number,
 *   guesses: boolean } | null} summary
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
 *   count: string, total: string, probability: string | null }} Summary
 * @typedef {{ svg: string | null, nodes: number, probability: string | null,
 *   share: number | null }} Reading
 * @typedef {{ first: string, weighted: boolean, ranked: boolean, max_rank: number,
 *   trees: Reading[] }} Readings
 */

/**
 * @typedef {{ description: string, count: string, probability?: number, keep: Constraint[],
 *   reject: Constraint[] }} Side
 * @typedef {{ description: string, sides: Side[], has_more_sides: boolean }} Choice
 * @typedef {{ cycle?: string, choices: Choice[], has_more_choices: boolean }} Ambiguity
 */

/**
 * @typedef {object} Rejection
 * @property {{ position: number, word: string, suggestions: string[] }[]} unknown_words
 * @property {number} more_unknown_words
 * @property {{ position: number, description: string, could_end: boolean,
 *   expected: { category: string | null, word: string | null }[] }} dead_end
 * @property {(Span & { labels: string[] })[]} fragments
 * @property {{ description: string, completes_parse: boolean }[]} near_misses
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
 * @property {() => void} [restart] Called when the readings are no longer the same ones.
 */

/**
 * What a panel can ask of the page.
 * @typedef {object} Host
 * @property {() => void} refresh Asks again, after a change to the view.
 * @property {(view: View, format: Format) => Promise<string>} file
 * @property {(error: Error) => void} report
 * @property {(bytes: Span, old: string, word: string) => void} replace Changes a word of the sentence.
 * @property {import("./choices.js").Narrowing} narrowing
 */

export {};
