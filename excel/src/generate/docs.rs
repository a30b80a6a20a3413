//! The reference that ends `docs/excel.md`.

use super::NOTICE;
use crate::function::Function;
use crate::functions::FUNCTIONS;

/// `page` with all that follows its marker written anew.
pub fn page(page: &str) -> String {
    let marker = format!("<!-- {NOTICE} -->\n");
    let (prose, _) = page.split_once(&marker).expect("docs/excel.md has lost its marker");
    format!("{prose}{marker}{}", FUNCTIONS.iter().copied().map(section).collect::<String>())
}

fn section(function: &Function) -> String {
    let mut text =
        format!("\n### {}({})\n\n{}", function.name, function.argument_list(", "), function.help);
    if let Some(topic) = function.topic().filter(|topic| topic.terms().next().is_some()) {
        text += &format!(" See `{}` in [options.md](options.md).", topic.name());
    }
    text += "\n";
    if !function.arguments.is_empty() {
        text += "\n| Argument | Meaning |\n| --- | --- |\n";
    }
    text.extend(
        function.arguments.iter().map(|own| format!("| `{}` | {} |\n", own.name, own.help)),
    );
    text
}
