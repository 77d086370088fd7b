#pragma once

#include <pybind11/pybind11.h>

namespace gr::uwbphy::bindings {

void bind_outputs(pybind11::module_& module);

} // namespace gr::uwbphy::bindings
