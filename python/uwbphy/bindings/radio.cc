// Radios. A module of its own, since UHD is slow to load.
#include "conversions.h"

#include <gnuradio/uwbphy/radio/burst_sender.h>
#include <gnuradio/uwbphy/radio/radio_source.h>
#include <gnuradio/uwbphy/radio/ranging_device.h>

#include <pybind11/numpy.h>

PYBIND11_MODULE(_radio, module)
{
    using namespace gr::uwbphy;
    using namespace gr::uwbphy::bindings;
    py::module_::import("gnuradio.uwbphy._core");

    py::class_<radio_request>(module, "Request")
        .def(py::init([](const py::object& address, std::optional<double> sample_rate_hz,
                         std::optional<double> gain_db, const py::object& antenna,
                         const py::object& clock_source, std::optional<double> liked_rate_hz,
                         const py::object& time_source, std::optional<bool> onboard) {
            return radio_request{option_text(address),
                                 sample_rate_hz,
                                 gain_db,
                                 option_text(antenna),
                                 option_text(clock_source),
                                 liked_rate_hz,
                                 option_text(time_source),
                                 !onboard   ? memory_use::if_link_is_too_slow
                                 : *onboard ? memory_use::always
                                            : memory_use::never};
        }));
    py::class_<radio_setup>(module, "Setup")
        .def_readonly("name", &radio_setup::name)
        .def_readonly("sample_rate_hz", &radio_setup::sample_rate_hz)
        .def_readonly("frequency_hz", &radio_setup::frequency_hz)
        .def_readonly("gain_db", &radio_setup::gain_db)
        .def_readonly("is_simulated", &radio_setup::is_simulated)
        .def_readonly("gain_range_db", &radio_setup::gain_range_db)
        .def_readonly("library", &radio_setup::library)
        .def_readonly("fpga_image", &radio_setup::fpga_image)
        .def_readonly("is_onboard", &radio_setup::is_onboard)
        .def_readonly("link", &radio_setup::link)
        .def("calibration_name", &radio_setup::calibration_name)
        .def_readonly("has_time", &radio_setup::has_time)
        .def_property_readonly("warnings",
                               [](const radio_setup& setup) { return texts_from(setup.warnings); });

    py::class_<radio_source, sample_source, std::shared_ptr<radio_source>>(module, "Source")
        .def(py::init([](const radio_request& request, const settings& options,
                         std::optional<radio_time> start, std::optional<double> duration_s,
                         bool is_snapshot, std::int64_t snapshots) {
            return std::make_shared<radio_source>(
                request, options, listening_plan{start, duration_s, is_snapshot, {}, snapshots});
        }))
        .def_static("snapshot_after",
                    [](const radio_request& request, const settings& options, double delay_s,
                       double duration_s) {
                        return std::make_shared<radio_source>(
                            request, options, listening_plan{{}, duration_s, true, delay_s});
                    })
        .def("start", &radio_source::start)
        .def("setup", &radio_source::setup)
        .def("overflows", &radio_source::overflows)
        .def("shed_samples", &radio_source::shed_samples)
        .def("lost_samples", &radio_source::lost_samples);

    py::class_<burst_counts>(module, "BurstCounts")
        .def_readonly("bursts", &burst_counts::bursts)
        .def_readonly("late", &burst_counts::late)
        .def_readonly("clipped_samples", &burst_counts::clipped_samples)
        .def_readonly("underflows", &burst_counts::underflows);
    py::class_<burst_sender>(module, "Sender")
        .def(py::init<const radio_request&, const settings&>())
        .def("setup", &burst_sender::setup)
        .def("counts", &burst_sender::counts)
        .def("now", &burst_sender::now)
        .def("begin", &burst_sender::begin)
        .def("write",
             [](burst_sender& sender, const py::array_t<sample, py::array::c_style>& samples,
                bool are_last) {
                 const std::span<const sample> piece{samples.data(),
                                                     static_cast<std::size_t>(samples.size())};
                 const py::gil_scoped_release unlocked;
                 return sender.write(piece, are_last);
             })
        .def("has_room", &burst_sender::has_room)
        .def("play", &burst_sender::play, without_gil{})
        .def("drain", &burst_sender::drain, without_gil{});

    py::class_<ranging_device::news>(module, "News")
        .def_readonly("ranges", &ranging_device::news::ranges)
        .def_readonly("frames", &ranging_device::news::frames);
    py::class_<ranging_device>(module, "RangingDevice")
        .def(
            py::init([](bool is_initiator, const radio_request& request,
                        const py::object& nb_address, const settings& options, std::int64_t count) {
                return new ranging_device{is_initiator ? ranging_device::role::initiator
                                                       : ranging_device::role::responder,
                                          request, option_text(nb_address), options, count};
            }))
        .def("setup", &ranging_device::setup)
        .def("overflows", &ranging_device::overflows)
        .def("late_bursts", &ranging_device::late_bursts)
        .def("step", &ranging_device::step, without_gil{})
        .def("done", &ranging_device::done)
        .def("close", &ranging_device::close, without_gil{});

    const py::module_ helpers = py::module_::import("gnuradio.uwbphy.bound_classes");
    helpers.attr("lock_methods")(module.attr("Sender"), module.attr("RangingDevice"));
    helpers.attr("describe_all")(module);
}
