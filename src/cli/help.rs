//! The list of commands in `--help`, grouped by what they work on.

use std::fmt::Write;

use clap::builder::styling::Style;

const GROUPS: [(&str, &[&str]); 5] = [
    ("Sentences", &["parse", "explain", "forest", "table", "derive"]),
    ("Grammars", &["check", "test", "generate", "compare", "cnf", "gnf"]),
    ("Treebanks and corpora", &["search", "induce", "train", "eval"]),
    ("Courses and the browser", &["serve", "draw", "practice", "grade"]),
    ("Chartwood itself", &["grammars", "completions", "man"]),
];

/// clap knows only one list of commands, so the groups go into its template, each under a title.
pub fn grouped(program: clap::Command) -> clap::Command {
    let (bold, heading) = (Style::new().bold(), Style::new().bold().underline());
    let mut template =
        format!("{{about}}\n\n{{usage-heading}} {{usage}}\n\n{heading}Commands:{heading:#}\n");
    for (title, names) in GROUPS {
        let _ = writeln!(template, "{:15}{bold}── {title} ──{bold:#}", "");
        for command in names.iter().filter_map(|name| program.find_subcommand(name)) {
            let (name, about) =
                (command.get_name(), command.get_about().cloned().unwrap_or_default());
            let _ = writeln!(template, "  {bold}{name:12}{bold:#} {about}");
        }
    }
    program.help_template(format!(
        "{template}\n{heading}Options:{heading:#}\n{{options}}{{after-help}}"
    ))
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn every_command_is_in_one_group() {
        let program = crate::Cli::command();
        program.clone().debug_assert();
        for command in program.get_subcommands().map(clap::Command::get_name) {
            let groups = super::GROUPS.iter().filter(|(_, names)| names.contains(&command));
            assert_eq!(groups.count(), 1, "{command}");
        }
    }
}
