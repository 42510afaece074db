//! What a format in the style of `printf` says of its call: which pointers are only printed, and whether `errno` is.

use lang_c::ast::Expression;

/// The functions whose formats are known to be in that style, besides those with `printf` in their names.
const PRINTERS: &[&str] = &["err", "errx", "error", "syslog", "warn", "warnx"];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct FormatString {
    /// Which of the arguments after it are printed by `%p`.
    pub(super) addresses: Vec<usize>,
    /// It has `%m`.
    pub(super) prints_errno: bool,
}

pub(super) fn is_printer(function: &str) -> bool {
    function.contains("printf") || PRINTERS.contains(&function)
}

impl FormatString {
    pub(super) fn of(expression: &Expression) -> Option<Self> {
        let Expression::StringLiteral(parts) = expression else { return None };
        let texts = parts.node.iter().filter_map(|part| part.split_once('"')?.1.strip_suffix('"'));
        texts.clone().any(|text| text.contains('%')).then(|| Self::read(&texts.collect::<String>()))?
    }

    /// `None` for a text that is no such format, or that may hide a `%` in an escape.
    fn read(text: &str) -> Option<Self> {
        if ["\\x25", "\\45", "\\045"].iter().any(|escape| text.contains(escape)) {
            return None;
        }
        let (mut format, mut next, mut rest) = (Self::default(), 0, text);
        while let Some((_, directive)) = rest.split_once('%') {
            let end = directive.find(|c: char| !c.is_ascii_digit() && !"$*.#-+ 'IhlLqjzZt".contains(c))?;
            let (details, conversion) = (&directive[..end], directive[end..].chars().next()?);
            rest = &directive[end + conversion.len_utf8()..];
            next += details.matches('*').count();
            match conversion {
                'm' => format.prints_errno = true,
                // A numbered argument may be printed twice, and Linux's own `%pI4` and its kin print what is there.
                'p' if !details.contains('$') && !rest.starts_with(|c: char| c.is_ascii_alphabetic()) => {
                    format.addresses.push(next)
                }
                _ if "%diouxXeEfFgGaAcCpbBsSn".contains(conversion) => {}
                _ => return None,
            }
            next += usize::from(!matches!(conversion, '%' | 'm'));
        }
        Some(format)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arguments_are_counted_past_stars_and_conversions_that_take_none() {
        let format =
            |addresses: &[usize], prints_errno| Some(FormatString { addresses: addresses.to_vec(), prints_errno });
        assert_eq!(FormatString::read("%p %s 100%% %-*.*ls%zn %p"), format(&[0, 6], false));
        assert_eq!(FormatString::read("%m: %p é"), format(&[0], true));
        assert_eq!(FormatString::read("%1$p %1$s %pI4"), format(&[], false));
        for other in ["%Y-%m", "%", "%é", "\\x25s%p"] {
            assert_eq!(FormatString::read(other), None, "{other}");
        }
    }
}
