//! The headers that stand in where no C library for the target is installed. They declare what
//! most programs use; a name that they lack is read like any other from a missing header.

/// Where the built-in files seem to lie.
pub(super) const FOLDER: &str = "<built-in>";

/// The name and text of the built-in file that serves as the header `name`.
pub(super) fn header(name: &str) -> Option<(&str, &'static str)> {
    match LIBRARY.iter().find(|(names, _)| names.contains(&name)) {
        Some((names, text)) => Some((names[0], text)),
        // The headers that come with a compiler, such as `stdarg.h`.
        None => Some((name, rucc_session::runtime::header(name)?)),
    }
}

/// Whether C libraries or compilers have a header of this name, so that a tree's file of that name is a stand-in
/// for some other platform, or a mere namesake.
pub(super) fn is_standard(name: &str) -> bool {
    const NOT_BUILT_IN: &[&str] = &[
        "endian.h",
        "error.h",
        "features.h",
        "fenv.h",
        "fnmatch.h",
        "glob.h",
        "grp.h",
        "iconv.h",
        "langinfo.h",
        "libgen.h",
        "link.h",
        "regex.h",
        "search.h",
        "semaphore.h",
        "spawn.h",
        "syslog.h",
        "termios.h",
        "threads.h",
        "uchar.h",
    ];
    // A tree often has its own version of a chip's header.
    header(name).is_some_and(|(file, _)| file != "8052.h") || NOT_BUILT_IN.contains(&name)
}

/// Each file, and the headers that it serves as.
const LIBRARY: &[(&[&str], &str)] = &[
    (
        &[
            "8052.h",
            "8051.h",
            "reg51.h",
            "reg52.h",
            "regx51.h",
            "regx52.h",
            "at89x51.h",
            "at89x52.h",
            "mcs51/8051.h",
            "mcs51/8052.h",
        ],
        include_str!("headers/8052.h"),
    ),
    (&["assert.h"], include_str!("headers/assert.h")),
    (&["complex.h"], include_str!("headers/complex.h")),
    (&["ctype.h"], include_str!("headers/ctype.h")),
    (&["dirent.h"], include_str!("headers/dirent.h")),
    (&["dlfcn.h"], include_str!("headers/dlfcn.h")),
    (&["err.h"], include_str!("headers/err.h")),
    (&["errno.h", "sys/errno.h"], include_str!("headers/errno.h")),
    (&["fcntl.h", "sys/fcntl.h", "sys/file.h"], include_str!("headers/fcntl.h")),
    (&["float.h"], include_str!("headers/float.h")),
    (&["getopt.h"], include_str!("headers/getopt.h")),
    (&["inttypes.h"], include_str!("headers/inttypes.h")),
    (&["sys/ioctl.h"], include_str!("headers/ioctl.h")),
    (&["limits.h"], include_str!("headers/limits.h")),
    (&["locale.h"], include_str!("headers/locale.h")),
    (&["math.h"], include_str!("headers/math.h")),
    (&["sys/mman.h"], include_str!("headers/mman.h")),
    (&["sys/param.h"], include_str!("headers/param.h")),
    (&["pthread.h", "sched.h"], include_str!("headers/pthread.h")),
    (&["pwd.h"], include_str!("headers/pwd.h")),
    (&["sys/resource.h", "sys/times.h"], include_str!("headers/resource.h")),
    (&["sys/select.h", "sys/time.h", "poll.h", "sys/poll.h"], include_str!("headers/select.h")),
    (&["setjmp.h"], include_str!("headers/setjmp.h")),
    (&["signal.h"], include_str!("headers/signal.h")),
    (
        &["sys/socket.h", "sys/un.h", "netdb.h", "netinet/in.h", "netinet/tcp.h", "arpa/inet.h"],
        include_str!("headers/socket.h"),
    ),
    (&["sys/stat.h"], include_str!("headers/stat.h")),
    (&["stdint.h"], include_str!("headers/stdint.h")),
    (&["stdio.h"], include_str!("headers/stdio.h")),
    (&["stdlib.h", "malloc.h", "alloca.h"], include_str!("headers/stdlib.h")),
    (&["string.h", "strings.h", "memory.h"], include_str!("headers/string.h")),
    (&["time.h", "utime.h"], include_str!("headers/time.h")),
    (&["sys/types.h"], include_str!("headers/types.h")),
    (&["unistd.h", "sys/uio.h"], include_str!("headers/unistd.h")),
    (&["sys/wait.h"], include_str!("headers/wait.h")),
    (&["wchar.h", "wctype.h"], include_str!("headers/wchar.h")),
];
