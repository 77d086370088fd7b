#pragma once

#include <gnuradio/uwbphy/io/output_guard.h>

#include <string_view>

namespace gr::uwbphy {

/// What a regular file turns out to be, when an output of some kind is to take its place.
enum class file_finding {
    repeatable,    ///< of that kind, and a command can make it again
    irreplaceable, ///< of that kind, and it may hold the only copy of something
    unrecognised,  ///< named as that kind, but text without its signature, as after a bad edit
    other_kind
};

[[nodiscard]] file_finding examine_file(const std::string& path, file_kind wanted);

/// Whether the name ends as those of files that hold no raw samples do, such as `.pcapng`.
[[nodiscard]] bool is_named_as_no_samples(const std::string& path);

/// For messages, such as "a capture of frames".
[[nodiscard]] std::string_view description_of(file_kind kind);

} // namespace gr::uwbphy
