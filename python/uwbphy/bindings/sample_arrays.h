#pragma once

#include "conversions.h"

#include <pybind11/numpy.h>

namespace gr::uwbphy::bindings {

using sample_array = py::array_t<sample, py::array::c_style | py::array::forcecast>;

inline std::span<const sample> span_of(const sample_array& samples)
{
    return {samples.data(), static_cast<std::size_t>(samples.size())};
}

inline sample_view view_of(const py::array& whole, const std::string& format, int channels = 1)
{
    sample_format stored = sample_format::parse(format);
    stored.channels = channels;
    return {
        stored,
        {static_cast<const std::byte*>(whole.data()), static_cast<std::size_t>(whole.nbytes())}};
}

/// The array takes the samples over without a copy.
inline sample_array array_from(std::vector<sample> samples)
{
    auto* owned = new std::vector<sample>(std::move(samples));
    const py::capsule owner{owned, [](void* data) { delete static_cast<decltype(owned)>(data); }};
    return sample_array{std::ssize(*owned), owned->data(), owner};
}

} // namespace gr::uwbphy::bindings
