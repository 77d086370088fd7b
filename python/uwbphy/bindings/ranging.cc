// Ranges from logs and from overheard frames.
#include "conversions.h"

#include <gnuradio/uwbphy/core/error.h>
#include <gnuradio/uwbphy/core/profiles.h>
#include <gnuradio/uwbphy/mac/elements.h>
#include <gnuradio/uwbphy/ranging/chain_learner.h>
#include <gnuradio/uwbphy/ranging/exchange_listener.h>
#include <gnuradio/uwbphy/ranging/timestamp_log.h>

namespace gr::uwbphy::bindings {

namespace {

mac_fields fields_from(const py::dict& given)
{
    mac_fields fields;
    for (const auto& entry : given) {
        const std::string name = py::str(entry.first);
        try {
            if (name == "targets")
                fields.targets =
                    py::list(py::reinterpret_borrow<py::object>(entry.second)).cast<octets>();
            else
                fields.numbers[name] =
                    name == "address"
                        ? static_cast<std::int64_t>(entry.second.cast<std::uint64_t>())
                        : entry.second.cast<std::int64_t>();
        } catch (const std::exception&) {
            throw input_error(name + (name == "targets"
                                          ? " must be a list of numbers from 0 to 255"
                                          : " must be a whole number that fits its field"));
        }
    }
    return fields;
}

py::tuple tuple_from(const mac_element& element)
{
    py::list blocks;
    for (const mac_fields& block : element.blocks) {
        py::dict fields = py::cast(block.numbers);
        if (block.numbers.contains("address"))
            fields["address"] = static_cast<std::uint64_t>(block.numbers.at("address"));
        if (!block.targets.empty())
            fields["targets"] = block.targets;
        blocks.append(fields);
    }
    return py::make_tuple(element.kind, blocks);
}

void bind_elements(py::module_& module)
{
    using namespace py::literals;
    module.def(
        "build_element",
        [](const std::string& kind, const py::args& blocks) {
            mac_element element{kind, {}};
            for (const py::handle block : blocks)
                element.blocks.push_back(fields_from(py::reinterpret_borrow<py::object>(block)));
            return bytes_from(element.build());
        },
        "Builds an information element or a command of DS-UWB from its kind and a dictionary for "
        "each block.");
    module.def(
        "parse_elements",
        [](const py::bytes& data) {
            py::list all;
            for (const mac_element& element : mac_element::parse_elements(octets_from(data)))
                all.append(tuple_from(element));
            return all;
        },
        "Parses a sequence of information elements, and returns the kind and the blocks of each "
        "known one.");
    module.def(
        "parse_command",
        [](const py::bytes& data) {
            return tuple_from(mac_element::parse_command(octets_from(data)));
        },
        "Parses the body of a command frame, and returns its kind and its blocks.");
    module.def("dsuwb_constants", &dsuwb_constants);
    module.def("dsuwb_power_levels_dbm", &dsuwb_power_levels_dbm, "highest_dbm"_a = -2.5,
               "step_db"_a = 3);
}

} // namespace

void bind_ranging(py::module_& module)
{
    bind_elements(module);
    using namespace py::literals;
    module.attr("light_m_per_s") = light_m_per_s;
    module.attr("least_burst_gap_s") = least_burst_gap_s;
    py::class_<range_report>(module, "Range")
        .def("failed_security_check", &range_report::failed_security_check)
        .def("to_dict", [](const range_report& range) { return dict_from(range.entries()); });
    const auto add_response = [](chain_learner& learner,
                                 const std::optional<impulse_response>& response) {
        if (response)
            learner.add(*response);
    };
    py::class_<chain_learner::result>(module, "ChainResponse")
        .def_readonly("taps", &chain_learner::result::taps)
        .def_readonly("tap_rate_hz", &chain_learner::result::tap_rate_hz)
        .def_readonly("later_s", &chain_learner::result::later_s)
        .def_readonly("has_echoes", &chain_learner::result::has_echoes);
    py::class_<chain_learner>(module, "ChainLearner")
        .def(py::init())
        .def("add_range", [=](chain_learner& learner,
                              const range_report& range) { add_response(learner, range.response); })
        .def("add_frame",
             [=](chain_learner& learner, const frame_report& frame) {
                 if (frame.fcs_ok != false)
                     add_response(learner, frame.response);
             })
        .def("learnt", &chain_learner::learnt);
    module.def("read_timestamp_log", [](const py::object& path, const settings& options) {
        return read_timestamp_log(option_text(path), options);
    });
    module.def("edited_profile", [](const py::object& path, const option_values& changes) {
        return py::bytes(edited_profile(option_text(path), changes));
    });
    py::class_<exchange_listener>(module, "ExchangeListener")
        .def(py::init<const settings&>())
        .def("hear", [](exchange_listener& listener, const frame_report& frame) {
            return listener.hear(frame);
        });

    py::class_<ranging_message> message{
        module, "RangingMessage",
        "A poll, response, final or report message, in gr-uwbphy's format or a DW1000 kit's."};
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
