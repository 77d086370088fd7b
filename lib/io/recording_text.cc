#include <gnuradio/uwbphy/io/recording_text.h>

#include "io/sigmf.h"

namespace gr::uwbphy {

recording_text text_of(const recording_info& info)
{
    for (const std::string& path : info.paths)
        if (path.ends_with(sigmf::meta_suffix))
            return sigmf::read_text(path);
    return {};
}

} // namespace gr::uwbphy
