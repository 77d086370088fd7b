#pragma once

#include "conversions.h"

#include <gnuradio/uwbphy/io/recording.h>

namespace gr::uwbphy::bindings {

/// `storage` is a format, or a format and what to select.
inline recording_hints hints_from(std::optional<double> sample_rate_hz, const py::object& storage,
                                  std::int64_t first_sample = 0)
{
    if (py::isinstance<py::str>(storage))
        return {sample_rate_hz, option_text(storage), first_sample};
    const py::tuple both = storage;
    return {sample_rate_hz, option_text(both[0]), first_sample, option_text(both[1])};
}

} // namespace gr::uwbphy::bindings
