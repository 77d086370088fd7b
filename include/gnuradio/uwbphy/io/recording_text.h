#pragma once

#include <gnuradio/uwbphy/io/sample_source.h>

namespace gr::uwbphy {

/// What a recording's metadata say in words. Anybody may have written them, so they need escaping
/// wherever they are shown.
struct recording_text {
    std::string description;
    std::string author;
    std::string hardware;
    std::string recorder;
};

/// All empty unless it is SigMF. Long texts are cut. Throws input_error.
[[nodiscard]] recording_text text_of(const recording_info& info);

} // namespace gr::uwbphy
