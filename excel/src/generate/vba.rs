//! `Bermudan.bas`: the runtime, then a wrapper and the help of each function.

use super::NOTICE;
use crate::function::{Argument, Function};
use crate::functions::FUNCTIONS;

pub fn module(runtime: &str) -> String {
    let wrappers: String = FUNCTIONS.iter().copied().map(wrapper).collect();
    let help: String = FUNCTIONS.iter().copied().map(help).collect();
    let module = format!(
        "Attribute VB_Name = \"Bermudan\"\n' {NOTICE}\n{runtime}{wrappers}\n\
         ' Run this once to put the functions and their help in the Insert Function dialog.\n\
         Public Sub BermudanRegisterHelp()\n{help}End Sub\n"
    );
    // The VBA editor imports no other line ending.
    module.replace('\n', "\r\n")
}

fn wrapper(function: &Function) -> String {
    let name = function.name.replace('.', "_");
    let parameter = |argument: &Argument| format!("Optional ByVal {} As Variant", argument.name);
    let parameters: Vec<_> = function.arguments.iter().map(parameter).collect();
    let mut body = format!("    BeginCall \"{}\"\n", function.name);
    for Argument { name, .. } in function.arguments {
        if function.takes_reference() {
            body += &format!("    AddReference {name}\n");
        }
        body += &format!("    AddArgument {name}\n");
    }
    format!(
        "\n' {}\nPublic Function {name}({}) As Variant\n{body}    {name} = FinishCall()\nEnd Function\n",
        function.help,
        parameters.join(", _\n        ")
    )
}

fn help(function: &Function) -> String {
    let quoted =
        |text: &str| format!("\"{}\"", text.replace('"', "\"\"").replace("BERM.", "BERM_"));
    let mut text = format!(
        "    Application.MacroOptions Macro:={}, Category:=\"Bermudan\", _\n        Description:={}",
        quoted(function.name),
        quoted(function.help)
    );
    if !function.arguments.is_empty() {
        let lines: Vec<_> =
            function.arguments.iter().map(|argument| quoted(argument.help)).collect();
        text +=
            &format!(", ArgumentDescriptions:=Array( _\n        {})", lines.join(", _\n        "));
    }
    text + "\n"
}
