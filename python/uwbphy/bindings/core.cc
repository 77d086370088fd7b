// Options, reports and input files.
#include "conversions.h"
#include "outputs.h"
#include "signal_watch.h"

#include <gnuradio/uwbphy/core/error.h>
#include <gnuradio/uwbphy/core/options.h>
#include <gnuradio/uwbphy/core/profiles.h>
#include <gnuradio/uwbphy/io/pcap_reader.h>
#include <gnuradio/uwbphy/io/recording.h>
#include <gnuradio/uwbphy/jobs/build_info.h>
#include <gnuradio/uwbphy/stages/ldpc_description.h>

#include <pybind11/numpy.h>

namespace gr::uwbphy::bindings {
namespace {

/// A value may be a file's name, which need not be UTF-8.
py::dict dict_of_options(const option_values& values)
{
    py::dict options;
    for (const auto& [name, value] : values)
        options[name.c_str()] = text_from(value);
    return options;
}

void bind_errors(py::module_& module)
{
    static const py::handle input_error_type =
        py::exception<input_error>(module, "InputError", PyExc_ValueError).release();

    py::register_exception_translator([](std::exception_ptr thrown) {
        try {
            std::rethrow_exception(std::move(thrown));
        } catch (const input_error& error) {
            PyErr_SetObject(input_error_type.ptr(), text_from(error.what()).ptr());
        } catch (const io_error& error) {
            PyErr_SetObject(PyExc_OSError, text_from(error.what()).ptr());
        }
    });
}

void bind_options(py::module_& module)
{
    constexpr std::array group_names{"phy",     "sts",     "transmit", "receive",
                                     "channel", "ranging", "rounds"};
    constexpr std::array type_names{"flag", "integer", "number", "choice", "text", "secret"};
    py::class_<option>(module, "Option")
        .def_readonly("name", &option::name)
        .def_property_readonly(
            "group", [=](const option& row) { return group_names.at(static_cast<int>(row.group)); })
        .def_property_readonly(
            "type", [=](const option& row) { return type_names.at(static_cast<int>(row.type)); })
        .def_readonly("default", &option::default_value)
        .def_readonly("help", &option::help)
        .def_readonly("minimum", &option::minimum)
        .def_readonly("maximum", &option::maximum)
        .def_readonly("unit", &option::unit)
        .def_readonly("choices", &option::choices)
        .def_readonly("phy_defaults", &option::phy_defaults)
        .def_readonly("per_frame", &option::per_frame)
        .def("allowed_values", &option::allowed_values);
    module.def("option_table",
               [] { return std::vector<option>(option_table().begin(), option_table().end()); });

    py::class_<profile>(module, "Profile")
        .def_property_readonly("name", [](const profile& own) { return text_from(own.name); })
        .def_readonly("about", &profile::about)
        .def_property_readonly("options",
                               [](const profile& own) { return dict_of_options(own.options); })
        .def("to_json", &profile::to_json);
    module.def("profiles", [] {
        return std::vector<profile>(built_in_profiles().begin(), built_in_profiles().end());
    });
    module.def("load_profile",
               [](const py::object& name) { return load_profile(option_text(name)); });

    py::class_<settings>(module, "Settings")
        .def(py::init(&settings_from))
        .def("has", &settings::has)
        .def("text", [](const settings& options,
                        const char* name) { return text_from(options.text(name)); })
        .def("number", &settings::number)
        .def("given", [](const settings& options) { return dict_of_options(options.given()); })
        .def("replaced", [](const settings& options, const char* name, const py::object& value) {
            return options.with(name, option_text(value));
        });
    module.def("parse_sample_rate", &sample_rate_from);
}

void bind_reports(py::module_& module)
{
    py::class_<frame_report>(module, "Report")
        .def("to_dict", [](const frame_report& frame) { return dict_from(frame.entries()); })
        .def("to_json", &frame_report::to_json)
        .def_readonly("fcs_ok", &frame_report::fcs_ok)
        .def_readonly("interference_db", &frame_report::interference_db)
        .def("drop_angle", [](frame_report& frame) { frame.angle.reset(); })
        .def("drop_response", [](frame_report& frame) { frame.response.reset(); })
        .def("fields", [](const frame_report& frame) {
            py::list spans;
            for (const received_field& field : frame.fields)
                spans.append(py::make_tuple(field.name, frame.time_of(field.start).seconds(),
                                            frame.time_of(field.end).seconds()));
            return spans;
        });
    py::class_<receiver_counts>(module, "Counts")
        .def_readonly("preambles", &receiver_counts::preambles)
        .def_readonly("sfds", &receiver_counts::sfds)
        .def_readonly("headers", &receiver_counts::headers)
        .def_readonly("bad_headers", &receiver_counts::bad_headers)
        .def_readonly("good_frames", &receiver_counts::good_frames)
        .def_readonly("bad_frames", &receiver_counts::bad_frames)
        .def_readonly("valid_sts", &receiver_counts::valid_sts)
        .def_readonly("invalid_sts", &receiver_counts::invalid_sts)
        .def_readonly("gaps", &receiver_counts::gaps)
        .def_readonly("cut_frames", &receiver_counts::cut_frames)
        .def_property_readonly("interference", [](const receiver_counts& counts) {
            using namespace py::literals;
            py::list sources;
            for (const interference_source& source : counts.interference.sources())
                sources.append(
                    py::dict{"carrier_hz"_a = source.carrier_hz, "offset_hz"_a = source.offset_hz,
                             "width_hz"_a = source.width_hz, "swept_hz"_a = source.swept_hz,
                             "level_db"_a = source.level_db, "time_share"_a = source.time_share});
            return sources;
        });
}

py::dict ldpc_code_of(std::int64_t psdu_octets)
{
    using namespace py::literals;
    const ldpc_description code = describe_ldpc(psdu_octets);
    const std::size_t checks = code.codeword_bits / 2;
    py::list shortened_bits;
    for (const std::size_t bits : code.data_bits)
        shortened_bits.append(checks - bits);
    return py::dict{"check_matrix"_a = py::array_t<std::uint8_t>({checks, code.codeword_bits},
                                                                 code.check_matrix.data()),
                    "data_bits"_a = code.data_bits, "shortened_bits"_a = shortened_bits};
}

void bind_time(py::module_& module)
{
    py::class_<radio_time>(module, "RadioTime")
        .def(py::init(&radio_time_from))
        .def_readonly("whole_s", &radio_time::whole_s)
        .def_readonly("fraction_s", &radio_time::fraction_s)
        .def("burst_start", &radio_time::burst_start)
        .def("__add__", &radio_time::operator+)
        .def("__sub__", &radio_time::operator-);
}

void bind_files(py::module_& module)
{
    py::class_<captured_frame>(module, "CapturedFrame")
        .def_readonly("packet_number", &captured_frame::packet_number)
        .def_readonly("unix_ns", &captured_frame::unix_ns)
        .def_readonly("fcs", &captured_frame::fcs)
        .def_readonly("mbps", &captured_frame::mbps)
        .def("report", &captured_frame::report)
        .def_property_readonly(
            "payload", [](const captured_frame& frame) { return bytes_from(frame.payload); })
        .def_property_readonly(
            "bad_fcs", [](const captured_frame& frame) { return bytes_from(frame.bad_fcs); });
    py::class_<pcap_reader>(module, "PcapReader")
        .def(py::init([](const py::object& path) { return new pcap_reader{option_text(path)}; }))
        .def_static(
            "recognises",
            [](const py::object& path) { return pcap_reader::recognises(option_text(path)); })
        .def("next", &pcap_reader::next)
        .def("warnings", [](const pcap_reader& reader) { return texts_from(reader.warnings()); });
    py::class_<sample_source, std::shared_ptr<sample_source>>(module, "SampleSource")
        .def("info", &sample_source::info);
    py::class_<recording_info>(module, "RecordingInfo")
        .def_property_readonly("format",
                               [](const recording_info& info) { return info.format.sigmf_name(); })
        .def_property_readonly("paths",
                               [](const recording_info& info) { return texts_from(info.paths); })
        .def_readonly("sample_rate_hz", &recording_info::sample_rate_hz)
        .def_readonly("frequency_hz", &recording_info::frequency_hz)
        .def_property_readonly(
            "format_origin",
            [](const recording_info& info) { return text_from(info.format_origin); })
        .def_property_readonly(
            "sample_rate_origin",
            [](const recording_info& info) { return text_from(info.sample_rate_origin); })
        .def_readonly("start_unix_ns", &recording_info::start_unix_ns)
        .def_readonly("samples", &recording_info::samples);
}

} // namespace
} // namespace gr::uwbphy::bindings

PYBIND11_MODULE(_core, module)
{
    using namespace gr::uwbphy;
    module.attr("version") = version();
    module.attr("built_with") = UWBPHY_BUILT_WITH;
    module.attr("soapy_modules") = UWBPHY_SOAPY_MODULES;
    module.def("simd_target", &simd_target);
    module.def("choose_simd_target", &choose_simd_target);
    module.def("ldpc_code", &bindings::ldpc_code_of, py::arg("psdu_octets"),
               "Returns the LDPC check_matrix for a PSDU of this size, and each codeword's "
               "data_bits and shortened_bits.");
    bindings::bind_errors(module);
    bindings::bind_options(module);
    bindings::bind_reports(module);
    bindings::bind_time(module);
    bindings::bind_files(module);
    bindings::bind_outputs(module);
    bindings::bind_signal_watch(module);
    bindings::bind_engine(module);
    bindings::bind_recordings(module);
    bindings::bind_decoders(module);
    bindings::bind_ranging(module);
    bindings::bind_rounds(module);
    bindings::bind_arrays(module);
    bindings::bind_conformance(module);

    // A class belongs in this list if any of its methods releases the GIL.
    const py::module_ helpers = py::module_::import("gnuradio.uwbphy.bound_classes");
    for (const char* name :
         {"FrameReceiver", "RecordingDecoder", "ErrorRateRun", "TransmitterCheck"})
        helpers.attr("lock_methods")(module.attr(name));
    helpers.attr("describe_all")(module);
}
