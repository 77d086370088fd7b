#pragma once

#include <pybind11/pybind11.h>

namespace gr::uwbphy::bindings {

void bind_signal_watch(pybind11::module_& module);

} // namespace gr::uwbphy::bindings
