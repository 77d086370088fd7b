// The classes that read, write and replay recordings.
#include "hints.h"
#include "sample_arrays.h"

#include <gnuradio/uwbphy/engine/recording_decoder.h>
#include <gnuradio/uwbphy/engine/recording_player.h>
#include <gnuradio/uwbphy/io/recording_writer.h>

namespace gr::uwbphy::bindings {
namespace {

using namespace py::literals;

void bind_recording(py::module_& module)
{
    py::class_<recording>(module, "Recording")
        .def(py::init([](const py::object& path, std::optional<double> sample_rate_hz,
                         const py::object& storage) {
            return new recording{option_text(path), hints_from(sample_rate_hz, storage)};
        }))
        .def("info", &recording::info)
        .def("warnings", [](const recording& source) { return texts_from(source.warnings()); })
        .def("position", &recording::position)
        .def("ended", &recording::ended)
        .def("read", [](recording& source) {
            const std::span bytes = source.read().bytes;
            return py::array_t<std::uint8_t>{std::ssize(bytes),
                                             reinterpret_cast<const std::uint8_t*>(bytes.data())};
        });
}

void bind_recording_writer(py::module_& module)
{
    py::class_<recording_writer>(module, "RecordingWriter")
        .def(py::init([](const py::object& path, const py::str& format, double sample_rate_hz,
                         std::optional<double> frequency_hz, const std::string& text,
                         bool overwrite, int channels) {
                 return new recording_writer{option_text(path),
                                             option_text(format),
                                             {sample_rate_hz, frequency_hz, text, channels},
                                             {.overwrite = overwrite}};
             }),
             "path"_a, "format"_a, "sample_rate_hz"_a, "frequency_hz"_a, "description"_a,
             "overwrite"_a, "channels"_a = 1)
        .def("integer_bits",
             [](const recording_writer& writer) {
                 return writer.format().is_integer()
                            ? 4 * writer.format().sample_bytes() / writer.format().channels
                            : 0;
             })
        .def("is_real", [](const recording_writer& writer) { return writer.format().is_real; })
        .def("clipped_samples", &recording_writer::clipped_samples)
        .def("write", [](recording_writer& writer,
                         const sample_array& samples) { writer.write(span_of(samples)); })
        .def("is_sigmf", &recording_writer::is_sigmf)
        .def("add_capture",
             [](recording_writer& writer, std::int64_t first_sample, std::int64_t global_index,
                radio_time time) {
                 writer.add_capture({first_sample, global_index, time});
             })
        .def("annotate",
             [](recording_writer& writer, std::int64_t first_sample, std::int64_t samples,
                const std::string& label, const std::string& comment) {
                 writer.annotate({first_sample, samples, label, comment});
             })
        .def("finish", &recording_writer::finish);
}

void bind_player(py::module_& module)
{
    py::class_<recording_player>(module, "RecordingPlayer")
        .def(py::init([](const py::object& path, std::optional<double> sample_rate_hz,
                         const py::object& storage) {
            return new recording_player{option_text(path), hints_from(sample_rate_hz, storage)};
        }))
        .def("info", [](const recording_player& player) { return player.source().info(); })
        .def("warnings",
             [](const recording_player& player) { return texts_from(player.source().warnings()); })
        .def("gain", &recording_player::gain)
        .def("has_gaps", &recording_player::has_gaps)
        .def("rewind", &recording_player::rewind)
        .def("next_burst_s", &recording_player::next_burst_s)
        .def("next_burst_samples", &recording_player::next_burst_samples)
        .def("begin_burst", &recording_player::begin_burst)
        .def("burst_has_ended", &recording_player::burst_has_ended)
        .def("read", [](recording_player& player) {
            const std::span<const sample> piece = player.read();
            return sample_array{std::ssize(piece), piece.data()};
        });
    module.def("antenna_count", [](const settings& options) {
        return recording_hints{}.for_receiver(options).antennas;
    });
    module.def("usual_sample_rate_hz", &usual_sample_rate_hz);
    module.def("with_recorded_carrier", &with_recorded_carrier);
}

} // namespace

void bind_recordings(py::module_& module)
{
    bind_recording(module);
    bind_recording_writer(module);
    bind_player(module);
}

} // namespace gr::uwbphy::bindings
