// The classes that make and take streams of samples.
#include "sample_arrays.h"

#include <gnuradio/uwbphy/engine/air_monitor.h>
#include <gnuradio/uwbphy/engine/error_rate.h>
#include <gnuradio/uwbphy/engine/frame_transmitter.h>
#include <gnuradio/uwbphy/engine/simulated_channel.h>
#include <gnuradio/uwbphy/rx/sender_table.h>

namespace gr::uwbphy::bindings {
namespace {

using namespace py::literals;

void bind_transmitter(py::module_& module)
{
    py::class_<sent_frame>(module, "SentFrame")
        .def_property_readonly("psdu",
                               [](const sent_frame& frame) { return bytes_from(frame.psdu); })
        .def_readonly("first_sample", &sent_frame::first_sample)
        .def_readonly("samples", &sent_frame::samples)
        .def_property_readonly("rmarker_sample",
                               [](const sent_frame& frame) { return frame.rmarker.whole; })
        .def_property_readonly("rmarker_fraction",
                               [](const sent_frame& frame) { return frame.rmarker.fraction; });
    py::class_<frame_transmitter>(module, "FrameTransmitter")
        .def(py::init<const settings&, double>())
        .def(
            "warnings",
            [](const frame_transmitter& transmitter) { return texts_from(transmitter.warnings()); })
        .def("carrier_hz", &frame_transmitter::carrier_hz)
        .def("carries_data",
             [](const frame_transmitter& transmitter, const py::dict& own) {
                 return transmitter.carries_data(values_from(own));
             })
        .def("check_payload_size",
             [](const frame_transmitter& transmitter, std::size_t size, const py::dict& own) {
                 transmitter.check_payload_size(size, values_from(own));
             })
        .def("chips",
             [](const frame_transmitter& transmitter) {
                 const std::vector<std::int8_t> chips = transmitter.current_plan().stored_chips();
                 return py::bytes{reinterpret_cast<const char*>(chips.data()), chips.size()};
             })
        .def("send",
             [](frame_transmitter& transmitter, const py::bytes& payload, double delay_samples,
                const py::dict& own) {
                 return transmitter.send(octets_from(payload), delay_samples, values_from(own));
             })
        .def("send",
             [](frame_transmitter& transmitter, const std::vector<py::bytes>& burst,
                double delay_samples, const py::dict& own) {
                 std::vector<octets> payloads(burst.size());
                 std::transform(burst.begin(), burst.end(), payloads.begin(), octets_from);
                 return transmitter.send_burst(payloads, delay_samples, values_from(own));
             })
        .def("sync_power", &frame_transmitter::sync_power)
        .def("amplify", &frame_transmitter::amplify)
        .def("delay", &frame_transmitter::delay)
        .def("rmarker_delay_s", &frame_transmitter::rmarker_delay_s)
        .def("time_rmarker", &frame_transmitter::time_rmarker)
        .def("pending_samples", &frame_transmitter::pending_samples)
        .def("read", [](frame_transmitter& transmitter, std::int64_t most) {
            std::vector<sample> samples(std::min(most, transmitter.pending_samples()));
            transmitter.read(samples);
            return array_from(std::move(samples));
        });
}

void bind_channel(py::module_& module)
{
    py::class_<simulated_channel>(module, "SimulatedChannel")
        .def(py::init<const settings&, double>())
        .def("antennas", &simulated_channel::antennas)
        .def("gain", &simulated_channel::gain)
        .def("begin_frame", &simulated_channel::begin_frame)
        .def("push",
             [](simulated_channel& air, const sample_array& samples) {
                 std::vector<sample> out;
                 air.push(span_of(samples), out);
                 return array_from(std::move(out));
             })
        .def("finish", [](simulated_channel& air) {
            std::vector<sample> out;
            air.finish(out);
            return array_from(std::move(out));
        });
}

void bind_receiver(py::module_& module)
{
    py::class_<frame_receiver>(module, "FrameReceiver")
        .def(py::init<const settings&, double>())
        .def("warnings",
             [](const frame_receiver& receiver) { return texts_from(receiver.warnings()); })
        .def("restart", &frame_receiver::restart)
        .def("set_time",
             [](frame_receiver& receiver, const py::object& time) {
                 return receiver.set_time(radio_time_from(time));
             })
        .def("announce_sts",
             [](frame_receiver& receiver, const py::object& key, const py::object& iv) {
                 receiver.announce_sts(secret_text(key), secret_text(iv));
             })
        .def("expect",
             [](frame_receiver& receiver, const py::object& earliest, const py::object& latest,
                const py::object& sts_key, const py::object& sts_iv) {
                 receiver.expect(expected_frame_from(earliest, latest, sts_key, sts_iv));
             })
        .def("search_only_expected", &frame_receiver::search_only_expected)
        .def(
            "push",
            [](frame_receiver& receiver, const py::array& stored, const std::string& format,
               int channels) {
                const py::array whole = py::array::ensure(stored, py::array::c_style);
                const sample_view piece = view_of(whole, format, channels);
                const py::gil_scoped_release unlocked;
                return receiver.push(piece);
            },
            "samples"_a, "format"_a, "channels"_a = 1)
        .def("push_antennas",
             [](frame_receiver& receiver, std::vector<py::array> rows, const std::string& format) {
                 std::vector<sample_view> pieces;
                 pieces.reserve(rows.size());
                 for (py::array& row : rows)
                     pieces.push_back(
                         view_of(row = py::array::ensure(row, py::array::c_style), format));
                 const py::gil_scoped_release unlocked;
                 return receiver.push_antennas(pieces);
             })
        .def("antennas", &frame_receiver::antennas)
        .def("finish", &frame_receiver::finish, without_gil{})
        .def("counts", &frame_receiver::counts)
        .def("describe_interference",
             [](const frame_receiver& receiver) {
                 return describe_interference(receiver.counts(), receiver.centre());
             })
        .def("advice", [](const frame_receiver& receiver) { return receiver.advice(); });
}

void bind_senders(py::module_& module)
{
    py::class_<sender>(module, "Sender")
        .def("to_dict", [](const sender& own) { return dict_from(own.entries()); })
        .def("as_profile", &sender::as_profile);
    py::class_<sender_table>(module, "SenderTable")
        .def(py::init<const settings&>())
        .def("add", &sender_table::add)
        .def("senders", [](const sender_table& table) { return table.senders(); });
}

void bind_monitor(py::module_& module)
{
    using events = std::vector<air_monitor::event>;
    const auto as_list = [](const events& found) {
        py::list all;
        for (const air_monitor::event& event : found)
            all.append(dict_from(event));
        return all;
    };
    py::class_<air_monitor>(module, "AirMonitor")
        .def(py::init([](bool names_piconets, const settings& options, double sample_rate_hz) {
            return new air_monitor{names_piconets ? air_monitor::kind::piconets
                                                  : air_monitor::kind::clear_channel,
                                   options, sample_rate_hz};
        }))
        .def("push",
             [=](air_monitor& monitor, const py::array& stored, const std::string& format) {
                 const py::array whole = py::array::ensure(stored, py::array::c_style);
                 return as_list(monitor.push(view_of(whole, format)));
             })
        .def("finish", [=](air_monitor& monitor) { return as_list(monitor.finish()); });
}

void bind_error_rate(py::module_& module)
{
    py::class_<trial_counts>(module, "TrialCounts")
        .def_readonly("sent", &trial_counts::sent)
        .def_readonly("lost", &trial_counts::lost)
        .def_readonly("sts_failed", &trial_counts::sts_failed)
        .def_readonly("rmarker_errors_s", &trial_counts::rmarker_errors_s)
        .def_readonly("rmarker_deviations_s", &trial_counts::rmarker_deviations_s)
        .def_readonly("wrong", &trial_counts::wrong)
        .def_readonly("ep_n0_sum_db", &trial_counts::ep_n0_sum_db)
        .def_readonly("rmarker_squared_error_s2", &trial_counts::rmarker_squared_error_s2);
    py::class_<error_rate_run>(module, "ErrorRateRun")
        .def(py::init<const settings&, double, std::size_t, double>())
        .def(py::init<const settings&, double, std::size_t, double, double>())
        .def("warnings", [](const error_rate_run& run) { return texts_from(run.warnings()); })
        .def("run", &error_rate_run::run, without_gil{})
        .def("run_ideal", &error_rate_run::run_ideal, without_gil{});
}

} // namespace

void bind_engine(py::module_& module)
{
    bind_transmitter(module);
    bind_channel(module);
    bind_receiver(module);
    bind_senders(module);
    bind_monitor(module);
    bind_error_rate(module);
}

} // namespace gr::uwbphy::bindings
