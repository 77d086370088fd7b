// The GNU Radio blocks. Each takes the options of the table as keywords.
#include "conversions.h"

#include <gnuradio/uwbphy/channel_model.h>
#include <gnuradio/uwbphy/pcap_sink.h>
#include <gnuradio/uwbphy/receiver.h>
#include <gnuradio/uwbphy/transmitter.h>

PYBIND11_MODULE(_blocks, module)
{
    using namespace gr::uwbphy;
    using namespace gr::uwbphy::bindings;
    using namespace py::literals;
    py::module_::import("gnuradio.gr");

    py::class_<transmitter, gr::sync_block, gr::block, gr::basic_block, transmitter::sptr>(
        module, "transmitter", "Sends each PDU at the port 'in' as a frame of samples.")
        .def(py::init(
                 [](const py::object& rate, std::int64_t stop_after, const py::kwargs& options) {
                     return transmitter::make(sample_rate_from(rate), settings_from(options),
                                              stop_after);
                 }),
             "sample_rate"_a, "stop_after"_a = 0)
        .def("frames_sent", &transmitter::frames_sent)
        .def("frames_dropped", &transmitter::frames_dropped);

    py::class_<receiver, gr::block, gr::basic_block, receiver::sptr>(
        module, "receiver",
        "Finds and decodes frames, and puts them out as PDUs at the port 'out'.")
        .def(py::init(
                 [](const py::object& rate, const std::string& format, const py::kwargs& options) {
                     return receiver::make(sample_rate_from(rate), settings_from(options),
                                           sample_format::parse(format));
                 }),
             "sample_rate"_a, "format"_a = "cf32")
        .def("counts", &receiver::counts);

    py::class_<channel_model, gr::block, gr::basic_block, channel_model::sptr>(
        module, "channel_model", "Multipath, clock offset, noise and a radio's front end.")
        .def(py::init([](const py::object& rate, const py::kwargs& options) {
                 return channel_model::make(sample_rate_from(rate), settings_from(options));
             }),
             "sample_rate"_a)
        .def("set_ep_n0", &channel_model::set_ep_n0, "ep_n0_db"_a);

    py::class_<pcap_sink, gr::block, gr::basic_block, pcap_sink::sptr>(
        module, "pcap_sink", "Writes each PDU at the port 'in' to a pcapng file for Wireshark.")
        .def(py::init([](const py::object& path, std::int64_t start_unix_ns) {
                 return pcap_sink::make(option_text(path), start_unix_ns);
             }),
             "path"_a, "start_unix_ns"_a = 0);
}
