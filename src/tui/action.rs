//! The command table. Keys, hints, help, the menu, `:` completion and the manual all derive from it.

/// A heading of the help screen and of the manual.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Group {
    Views,
    Reading,
    Dicing,
    Browsing,
    Moving,
    Windows,
    General,
}

/// What the table says of one action.
pub(crate) struct ActionEntry {
    pub(crate) action: UserAction,
    pub(crate) group: Group,
    /// In the config file and after `:`.
    pub(crate) name: &'static str,
    /// The first is the one that hints show.
    pub(crate) keys: &'static [&'static str],
    /// A word or two, for the hint line and the menu.
    pub(crate) label: &'static str,
    pub(crate) description: &'static str,
}

macro_rules! actions {
    ($($group:ident { $($action:ident $name:literal $keys:tt $label:literal $description:literal)* })*) => {
        /// Something that a key, a click or a command line can do.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum UserAction {
            $($($action,)*)*
        }

        /// In the order of [`UserAction`]'s variants.
        pub(crate) const TABLE: &[ActionEntry] = &[$($(ActionEntry {
            action: UserAction::$action,
            group: Group::$group,
            name: $name,
            keys: &$keys,
            label: $label,
            description: $description,
        },)*)*];
    };
}

actions! {
    Views {
        Slice "slice" ["s"] "slice" "Slice: what can affect this variable"
        Ripple "ripple" ["r"] "ripple" "Ripple: what this variable can affect"
        AscendOnly "ascend-only" ["a"] "ascend-only" "Slice in this function and its callers"
        DescendOnly "descend-only" ["d"] "descend-only" "Slice in this function and its callees"
        Local "local" ["L"] "local" "Slice in this function alone"
        DataOnly "data-only" ["v"] "data-only" "Only where the value comes from, on or off"
        Chop "chop" ["c"] "chop" "Chop: the code between the criterion and here"
        Reach "reach" ["R"] "reaching writes" "The writes whose value can be read here"
        Defs "defs" ["D"] "all writes" "Every write to this variable"
        Deps "deps" ["V"] "variables" "The variables that this one depends on"
        Clear "clear" ["esc"] "clear" "Leave the list, end the search or clear the view"
    }
    Reading {
        Next "next" ["n"] "next" "Next line of the view, or next match"
        Previous "previous" ["N"] "previous" "Previous line of the view, or previous match"
        NextNearest "next-nearest" ["J"] "nearest first" "Next line of the view, nearest or most suspect first"
        PreviousNearest "previous-nearest" ["K"] "nearer line" "Previous line in that order"
        Basis "whole" ["A"] "whole" "Switch between the likely answer and the whole one"
        Why "why" ["W"] "why" "Why this token is in the view, step by step"
        Fold "fold" ["z"] "fold" "Fold away what is outside the view, or unfold"
        Narrow "narrow" ["-"] "nearer" "Show only what is nearer to the criterion"
        Widen "widen" ["+", "="] "farther" "Show what is farther from the criterion"
        Scope "scope" ["S"] "scope" "Limit this view: callers, callees, local, none"
        GoToCriterion "criterion" ["."] "criterion" "Go back to the criterion"
        Results "results" ["o"] "results" "Results, nearest first"
        Tree "tree" ["t"] "tree" "Tree of direct dependences"
        History "history" ["H"] "history" "Earlier views"
        Notes "notes" ["!"] "notes" "What the answer and the analysis assume"
    }
    Dicing {
        Dice "dice" ["x"] "dice" "Take this good variable's slice away, or put it back"
        Undice "undice" ["X"] "undo" "Put the last good variable's slice back"
        Pin "pin" ["p"] "pin" "Pin the slice, so that clicks pick good variables"
        Suspects "suspects" ["u"] "suspects" "Rank the suspects of the recorded runs"
        SuspectsHere "suspects-here" ["U"] "suspects here" "The same, among what can affect this variable"
        SideBySide "side-by-side" ["|"] "side by side" "Show a dice in two panes, or in one"
    }
    Browsing {
        PickFile "files" ["f", "ctrl-p"] "files" "Open a file by name"
        PickFunction "functions" ["F"] "functions" "Go to a function by name"
        PickProgram "programs" ["M"] "programs" "Choose the program that views are about"
        Search "search" ["/"] "search" "Search all files"
        SearchWord "search-word" ["*"] "search word" "Search for this word"
        Definition "definition" ["g d", "enter"] "definition" "Go to the definition; in a list, open the entry"
        Uses "uses" ["g r"] "uses" "List the uses"
        Callers "callers" ["g c"] "callers" "List the callers, through pointers too"
        Callees "callees" ["g e"] "callees" "List the callees, through pointers too"
        Back "back" ["ctrl-o", "<", "backspace"] "back" "Go back"
        Forward "forward" [">", "ctrl-n"] "forward" "Go forward"
    }
    Moving {
        NextVariable "next-variable" ["w", "ctrl-right"] "next variable" "Next variable or function name"
        PreviousVariable "previous-variable" ["b", "ctrl-left"] "previous variable" "Previous variable or function name"
        Left "left" ["h", "left"] "collapse" "Left; in a list, collapse"
        Down "down" ["j", "down"] "down" "Down"
        Up "up" ["k", "up"] "up" "Up"
        Right "right" ["l", "right"] "expand" "Right; in a list, expand"
        LineStart "line-start" ["0", "^", "home"] "line start" "Start of the line"
        LineEnd "line-end" ["$", "end"] "line end" "End of the line"
        NextFunction "next-function" ["]"] "next function" "Next function"
        PreviousFunction "previous-function" ["["] "previous function" "Previous function"
        HalfPageDown "half-page-down" ["ctrl-d"] "half page down" "Half a page down"
        HalfPageUp "half-page-up" ["ctrl-u"] "half page up" "Half a page up"
        PageDown "page-down" ["pagedown", "ctrl-f"] "page down" "A page down"
        PageUp "page-up" ["pageup", "ctrl-b"] "page up" "A page up"
        Top "top" ["g g"] "top" "First line"
        Bottom "bottom" ["G"] "bottom" "Last line"
        ScrollLeft "scroll-left" ["shift-left"] "scroll left" "Scroll left"
        ScrollRight "scroll-right" ["shift-right"] "scroll right" "Scroll right"
    }
    Windows {
        FocusNext "focus-next" ["tab", "ctrl-w w"] "next window" "Next pane or list"
        FocusPrevious "focus-previous" ["shift-tab"] "previous window" "Previous pane or list"
        SplitRight "split-right" ["ctrl-w v"] "split right" "Split the source, side by side"
        SplitBelow "split-below" ["ctrl-w s"] "split below" "Split the source, one above the other"
        ClosePane "close" ["ctrl-w q"] "close" "Close this pane or list"
        Sidebar "sidebar" ["B"] "sidebar" "Show or hide the files and functions"
        Panel "panel" ["P"] "hide" "Show or hide the panel"
    }
    General {
        Menu "menu" ["space"] "menu" "Menu of views, as on a right click"
        CommandLine "command-line" [":"] "command" "A line number, a criterion or a command"
        Edit "edit" ["e"] "edit" "Open this line in your editor"
        CopyPlace "copy-place" ["y"] "copy place" "Copy this place"
        CopyView "copy-view" ["Y"] "copy view" "Copy the lines of the view"
        NextTheme "next-theme" ["T"] "theme" "Next theme"
        Suspend "suspend" ["ctrl-z"] "suspend" "Suspend to the shell"
        Help "help" ["?"] "help" "All keys"
        Quit "quit" ["q", "ctrl-c"] "quit" "Quit"
    }
}

impl UserAction {
    pub(crate) fn entry(self) -> &'static ActionEntry {
        &TABLE[self as usize]
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        TABLE.iter().find(|entry| entry.name == name).map(|entry| entry.action)
    }

    /// Those that read the view's answer, or start a task of their own.
    pub(crate) fn waits_for_tasks(self) -> bool {
        use UserAction::*;
        matches!(self, Next | Previous | NextNearest | PreviousNearest | Fold | Narrow | Widen | SideBySide | CopyView)
            || matches!(self, Results | Tree | History | Suspects | SuspectsHere)
            || matches!(self, Why | SearchWord | Definition | Uses | Callers | Callees)
    }

    /// Those of them that an estimate is not enough for.
    pub(crate) fn needs_analysis(self) -> bool {
        use UserAction::*;
        matches!(self, Narrow | Widen | CopyView | Tree | Suspects | SuspectsHere | Why | Callers | Callees)
    }
}

impl Group {
    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Views => "Views",
            Self::Reading => "Reading a view",
            Self::Dicing => "Dicing",
            Self::Browsing => "Browsing",
            Self::Moving => "Moving",
            Self::Windows => "Windows",
            Self::General => "General",
        }
    }
}

/// The table's entries under their headings.
pub(crate) fn groups() -> impl Iterator<Item = (Group, &'static [ActionEntry])> {
    TABLE.chunk_by(|left, right| left.group == right.group).map(|entries| (entries[0].group, entries))
}
