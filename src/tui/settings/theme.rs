//! Themes: a style for each role on screen, read from TOML and fitted to the terminal's colours.

use std::collections::BTreeMap;
use std::ops::Index;
use std::path::PathBuf;

use ratatui::style::{Color, Modifier, Style};
use serde::Deserialize;
use toml::Spanned;

use super::document::Document;
use super::text_mate;

/// A style for every role.
#[derive(Clone, Debug)]
pub(crate) struct Theme {
    styles: [Style; ROLES.len()],
}

/// How many colours the terminal can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ColourDepth {
    Sixteen,
    Indexed,
    True,
}

/// The built-in themes and those in the user's folder.
pub(crate) struct ThemeShelf {
    pub(crate) folder: Option<PathBuf>,
    pub(crate) depth: ColourDepth,
}

macro_rules! roles {
    ($($role:ident $name:literal)*) => {
        /// What a piece of the screen is, as far as its style goes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Role {
            $($role,)*
        }

        /// Their names in theme files, in the order of [`Role`]'s variants.
        pub(crate) const ROLES: &[&str] = &[$($name,)*];
    };
}

roles! {
    Text "text" Muted "muted" Accent "accent" Border "border" Selected "selected" CursorLine "cursor-line"
    Bar "bar" Badge "badge" Popup "popup" Warning "warning" Error "error" Match "match"
    Comment "comment" Keyword "keyword" Type "type" Function "function" String "string" Constant "constant"
    Operator "operator" Directive "directive" Inactive "inactive"
    Outside "outside" Criterion "criterion" Near "near" Middle "middle" Far "far" Mark "mark" FarMark "far-mark"
    Assumed "assumed" Suspect "suspect" SuspectMark "suspect-mark" Shared "shared" Good "good" GoodCriterion "good-criterion"
}

const BUILT_IN: &[(&str, &str)] = &[
    ("dark", include_str!("../../../themes/dark.toml")),
    ("light", include_str!("../../../themes/light.toml")),
    ("colour-blind-dark", include_str!("../../../themes/colour-blind-dark.toml")),
    ("colour-blind-light", include_str!("../../../themes/colour-blind-light.toml")),
    ("16-colour", include_str!("../../../themes/16-colour.toml")),
    ("no-colour", include_str!("../../../themes/no-colour.toml")),
];

const EXTENSIONS: [&str; 2] = ["toml", "tmTheme"];

/// In the order of their numbers.
const ANSI_COLOURS: [(&str, Color); 16] = [
    ("black", Color::Black),
    ("red", Color::Red),
    ("green", Color::Green),
    ("yellow", Color::Yellow),
    ("blue", Color::Blue),
    ("magenta", Color::Magenta),
    ("cyan", Color::Cyan),
    ("white", Color::Gray),
    ("bright-black", Color::DarkGray),
    ("bright-red", Color::LightRed),
    ("bright-green", Color::LightGreen),
    ("bright-yellow", Color::LightYellow),
    ("bright-blue", Color::LightBlue),
    ("bright-magenta", Color::LightMagenta),
    ("bright-cyan", Color::LightCyan),
    ("bright-white", Color::White),
];

const ATTRIBUTES: [(&str, Modifier); 5] = [
    ("bold", Modifier::BOLD),
    ("dim", Modifier::DIM),
    ("italic", Modifier::ITALIC),
    ("underline", Modifier::UNDERLINED),
    ("reverse", Modifier::REVERSED),
];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ThemeFile {
    base: Option<Spanned<String>>,
    #[serde(default)]
    styles: BTreeMap<String, Spanned<String>>,
}

impl ThemeShelf {
    /// The built-in themes, and then the user's in order.
    pub(crate) fn names(&self) -> Vec<String> {
        let entries = self.folder.iter().filter_map(|folder| folder.read_dir().ok()).flatten().flatten();
        let mut own: Vec<String> = entries
            .map(|entry| entry.path())
            .filter(|path| path.extension().is_some_and(|extension| EXTENSIONS.iter().any(|known| extension == *known)))
            .filter_map(|path| Some(path.file_stem()?.to_str()?.to_owned()))
            .filter(|name| BUILT_IN.iter().all(|(built_in, _)| built_in != name))
            .collect();
        own.sort();
        own.dedup();
        BUILT_IN.iter().map(|(name, _)| (*name).to_owned()).chain(own).collect()
    }

    /// A file of the user's wins over a built-in theme of the same name.
    pub(crate) fn load(&self, name: &str) -> Result<Theme, String> {
        let [toml, text_mate] = EXTENSIONS.map(|extension| {
            Some(self.folder.as_ref()?.join(format!("{name}.{extension}"))).filter(|path| path.is_file())
        });
        let theme = match (toml, text_mate) {
            (Some(path), _) => Theme::parse(&Document::read(&path)?, Some("dark"))?,
            (None, Some(path)) => text_mate::load(&path)?,
            (None, None) => Theme::built_in(name).map_err(|_| self.unknown(name))?,
        };
        Ok(theme.fitted(self.depth))
    }

    pub(super) fn unknown(&self, name: &str) -> String {
        format!("there is no theme `{name}`; there are {}", self.names().join(", "))
    }
}

impl Theme {
    pub(crate) fn built_in(name: &str) -> Result<Self, String> {
        let Some((_, text)) = BUILT_IN.iter().find(|(built_in, _)| *built_in == name) else {
            let names: Vec<_> = BUILT_IN.iter().map(|(name, _)| *name).collect();
            return Err(format!("`{name}` is not a built-in theme; those are {}", names.join(", ")));
        };
        Self::parse(&Document { name: name.to_owned(), text: (*text).to_owned() }, None)
    }

    pub(super) fn set(&mut self, role: Role, style: Style) {
        self.styles[role as usize] = style;
    }

    fn parse(document: &Document, default_base: Option<&str>) -> Result<Self, String> {
        let file: ThemeFile = document.parse()?;
        let mut theme = match (&file.base, default_base) {
            (Some(base), _) => Self::built_in(base.get_ref()).map_err(|error| document.blame(base.span(), &error))?,
            (None, Some(base)) => Self::built_in(base)?,
            (None, None) => Self { styles: [Style::new(); ROLES.len()] },
        };
        for (name, style) in &file.styles {
            let blame = |error: String| document.blame(style.span(), &error);
            let role = ROLES.iter().position(|role| role == name);
            let role = role.ok_or_else(|| blame(format!("`{name}` is not a role; those are {}", ROLES.join(", "))))?;
            theme.styles[role] = parse_style(style.get_ref()).map_err(blame)?;
        }
        Ok(theme)
    }

    fn fitted(mut self, depth: ColourDepth) -> Self {
        for style in &mut self.styles {
            style.fg = style.fg.map(|colour| fit(colour, depth));
            style.bg = style.bg.map(|colour| fit(colour, depth));
        }
        self
    }
}

impl Index<Role> for Theme {
    type Output = Style;

    fn index(&self, role: Role) -> &Style {
        &self.styles[role as usize]
    }
}

/// Words such as `bold #e06c75 on black`.
fn parse_style(text: &str) -> Result<Style, String> {
    let mut style = Style::new();
    let mut words = text.split_whitespace();
    while let Some(word) = words.next() {
        style = match ATTRIBUTES.iter().find(|(name, _)| *name == word) {
            Some(&(_, attribute)) => style.add_modifier(attribute),
            None if word == "on" => style.bg(parse_colour(words.next().ok_or("a colour must follow `on`")?)?),
            None => style.fg(parse_colour(word)?),
        };
    }
    Ok(style)
}

fn parse_colour(word: &str) -> Result<Color, String> {
    let digits = word.strip_prefix('#').filter(|digits| digits.len() == 6 && !digits.starts_with('+'));
    let exact = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok()).map(Color::from_u32);
    let named = ANSI_COLOURS.iter().find(|(name, _)| *name == word).map(|&(_, colour)| colour);
    exact.or(named).or((word == "default").then_some(Color::Reset)).ok_or_else(|| {
        format!("`{word}` is not a colour or an attribute; styles look like `bold #e06c75 on bright-black`")
    })
}

fn fit(colour: Color, depth: ColourDepth) -> Color {
    let Color::Rgb(red, green, blue) = colour else { return colour };
    match depth {
        ColourDepth::True => colour,
        ColourDepth::Indexed => Color::Indexed(nearest_of_256([red, green, blue])),
        ColourDepth::Sixteen => {
            let nearest = anstyle_lossy::rgb_to_ansi((red, green, blue).into(), anstyle_lossy::palette::VGA);
            ANSI_COLOURS[nearest as usize].1
        }
    }
}

/// The palette has few dark or pale colours, so plain distance would turn a red tint grey and a cool grey purple.
/// Here a colour keeps its hue, and a near grey becomes a grey.
fn nearest_of_256(wanted: [u8; 3]) -> u8 {
    const MOST_CHROMA_OF_GREY: f32 = 32.0;
    const WEIGHT_OF_HUE: f32 = 4.0;
    let chroma = |[red, green, blue]: [f32; 3]| red.max(green).max(blue) - red.min(green).min(blue);
    let hue =
        |[red, green, blue]: [f32; 3]| (3_f32.sqrt() * (green - blue)).atan2(2.0 * red - green - blue).to_degrees();
    let wanted = wanted.map(f32::from);
    let is_grey = chroma(wanted) <= MOST_CHROMA_OF_GREY;
    // The first sixteen are the user's to change.
    let palette = (16..=u8::MAX).map(|index| {
        let colour = anstyle_lossy::xterm_to_rgb(index.into(), anstyle_lossy::palette::VGA);
        (index, [colour.r(), colour.g(), colour.b()].map(f32::from))
    });
    let cost = |colour: [f32; 3]| {
        let turn = if is_grey { 0.0 } else { (hue(colour) - hue(wanted) + 180.0).rem_euclid(360.0) - 180.0 };
        let distance: f32 = colour.iter().zip(wanted).map(|(own, wanted)| (own - wanted).powi(2)).sum();
        (distance + WEIGHT_OF_HUE * turn.powi(2)) as u32
    };
    let of_its_kind = palette.filter(|&(_, colour)| (chroma(colour) == 0.0) == is_grey);
    of_its_kind.min_by_key(|&(_, colour)| cost(colour)).map_or(0, |(index, _)| index)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn colours(name: &str, depth: ColourDepth) -> Vec<Color> {
        let theme = ThemeShelf { folder: None, depth }.load(name).unwrap();
        theme.styles.iter().flat_map(|style| [style.fg, style.bg]).flatten().collect()
    }

    #[test]
    fn a_built_in_theme_without_a_base_names_every_role() {
        for (name, text) in BUILT_IN {
            Theme::built_in(name).unwrap();
            let file: ThemeFile = toml::from_str(text).unwrap();
            assert!(file.base.is_some() || file.styles.len() == ROLES.len(), "{name}");
        }
    }

    #[test]
    fn colours_fall_back_to_what_the_terminal_has() {
        let is_ansi = |colour: &Color| ANSI_COLOURS.iter().any(|(_, ansi)| ansi == colour);
        assert!(colours("dark", ColourDepth::Indexed).iter().all(|colour| matches!(colour, Color::Indexed(_))));
        assert!(colours("dark", ColourDepth::Sixteen).iter().all(is_ansi));
        assert!(colours("16-colour", ColourDepth::True).iter().all(is_ansi));
        assert_eq!(colours("no-colour", ColourDepth::True), []);
    }

    #[test]
    fn among_256_colours_a_tint_keeps_its_hue_and_a_grey_stays_grey() {
        let [dark_red, dark_blue, grey] = [52, 17, 241];
        let wanted = [[0x63, 0x2a, 0x33], [0x22, 0x30, 0x49], [0x5c, 0x60, 0x70]];
        assert_eq!(wanted.map(nearest_of_256), [dark_red, dark_blue, grey]);
    }

    #[test]
    fn the_tints_of_a_view_outlive_the_fall_back_to_256_colours() {
        for name in ["dark", "light", "colour-blind-dark", "colour-blind-light"] {
            let theme = ThemeShelf { folder: None, depth: ColourDepth::Indexed }.load(name).unwrap();
            for role in [Role::Near, Role::Middle, Role::Suspect, Role::Selected, Role::Bar] {
                assert_ne!(theme[role].bg, theme[Role::Text].bg, "{name} {role:?}");
            }
        }
    }
}
