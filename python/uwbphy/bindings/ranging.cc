// Ranges from logs and from overheard frames.
#include "conversions.h"

#include <gnuradio/uwbphy/ranging/exchange_listener.h>
#include <gnuradio/uwbphy/ranging/timestamp_log.h>

namespace gr::uwbphy::bindings {

void bind_ranging(py::module_& module)
{
    using namespace py::literals;
    module.attr("light_m_per_s") = light_m_per_s;
    py::class_<range_report>(module, "Range").def("to_dict", [](const range_report& range) {
        return dict_from(range.entries());
    });
    module.def("read_timestamp_log", [](const py::object& path, const settings& options) {
        return read_timestamp_log(option_text(path), options);
    });
    py::class_<exchange_listener>(module, "ExchangeListener")
        .def(py::init())
        .def("hear", [](exchange_listener& listener, const frame_report& frame) {
            return listener.hear(frame);
        });

    py::class_<ranging_message> message{
        module, "RangingMessage", "A poll, response, final or report: our own, or a DW1000 kit's."};
    py::enum_<ranging_message::kinds>(message, "Kind")
        .value("poll", ranging_message::kinds::poll)
        .value("response", ranging_message::kinds::response)
        .value("final", ranging_message::kinds::final)
        .value("report", ranging_message::kinds::report);
    message
        .def(py::init([](ranging_message::kinds kind, const std::string& source,
                         const std::string& destination, const std::vector<std::int64_t>& stamps,
                         bool is_dw1000, std::uint8_t sequence, std::uint16_t round) {
                 return ranging_message{.kind = kind,
                                        .is_dw1000 = is_dw1000,
                                        .sequence = sequence,
                                        .source = source,
                                        .destination = destination,
                                        .stamps = stamps,
                                        .round = round};
             }),
             "kind"_a, "source"_a, "destination"_a, "stamps"_a = std::vector<std::int64_t>{},
             "is_dw1000"_a = false, "sequence"_a = 0, "round"_a = 0)
        .def_readwrite("kind", &ranging_message::kind)
        .def_readwrite("is_dw1000", &ranging_message::is_dw1000)
        .def_readwrite("sequence", &ranging_message::sequence)
        .def_readwrite("pan", &ranging_message::pan)
        .def_readwrite("source", &ranging_message::source)
        .def_readwrite("destination", &ranging_message::destination)
        .def_readwrite("stamps", &ranging_message::stamps)
        .def_readwrite("round", &ranging_message::round)
        .def("build", [](const ranging_message& built) { return bytes_from(built.build()); })
        .def_static("parse", [](const py::bytes& frame) {
            return ranging_message::parse(octets_from(frame));
        });
}

} // namespace gr::uwbphy::bindings
