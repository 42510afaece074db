//! Makes a theme of a `.tmTheme` file, which has colours for code but none for views or lists.

use std::path::Path;

use ratatui::style::{Color, Modifier, Style};
use syntect::highlighting::{self, FontStyle, Highlighter, ThemeSet};
use syntect::parsing::Scope;

use super::theme::{Role, Theme};

/// A typical scope of each kind of token.
const SCOPES: &[(Role, &str)] = &[
    (Role::Comment, "comment.block.c"),
    (Role::Keyword, "keyword.control.c"),
    (Role::Type, "storage.type.c"),
    (Role::Function, "entity.name.function.c"),
    (Role::String, "string.quoted.double.c"),
    (Role::Constant, "constant.numeric.c"),
    (Role::Operator, "keyword.operator.c"),
    (Role::Directive, "keyword.control.import.c"),
];

/// The built-in dark or light theme, with the file's colours for code and greys mixed from them.
pub(super) fn load(path: &Path) -> Result<Theme, String> {
    let file =
        ThemeSet::get_theme(path).map_err(|error| format!("{}: not a .tmTheme file: {error}", path.display()))?;
    let highlighter = Highlighter::new(&file);
    let highlighting::Style { foreground, background, .. } = highlighter.get_default();
    let brightness = |colour: highlighting::Color| u32::from(colour.r) + u32::from(colour.g) + u32::from(colour.b);
    let mut theme = Theme::built_in(if brightness(background) < brightness(foreground) { "dark" } else { "light" })?;

    let grey = |percent| mix(background, foreground, percent);
    theme.set(Role::Text, Style::new().fg(grey(100)).bg(grey(0)));
    for (role, percent) in [(Role::Muted, 60), (Role::Outside, 40), (Role::Inactive, 32), (Role::Border, 22)] {
        theme.set(role, theme[role].fg(grey(percent)));
    }
    for (role, percent) in [(Role::Selected, 18), (Role::Bar, 10), (Role::CursorLine, 6), (Role::Popup, 4)] {
        theme.set(role, theme[role].bg(grey(percent)));
    }
    for &(role, scope) in SCOPES {
        let stack: Vec<Scope> = ["source.c", scope].iter().filter_map(|name| Scope::new(name).ok()).collect();
        let found = highlighter.style_for_stack(&stack);
        let mut style = Style::new().fg(mix(background, found.foreground, 100));
        for (font, attribute) in [(FontStyle::BOLD, Modifier::BOLD), (FontStyle::ITALIC, Modifier::ITALIC)] {
            if found.font_style.contains(font) {
                style = style.add_modifier(attribute);
            }
        }
        theme.set(role, style);
    }
    Ok(theme)
}

/// `percent` of the way from `under` to `over`, which may be translucent.
fn mix(under: highlighting::Color, over: highlighting::Color, percent: u32) -> Color {
    let weight = percent * u32::from(over.a) / 255;
    let channel = |under: u8, over: u8| ((u32::from(under) * (100 - weight) + u32::from(over) * weight) / 100) as u8;
    Color::Rgb(channel(under.r, over.r), channel(under.g, over.g), channel(under.b, over.b))
}
