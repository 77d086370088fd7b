// The classes that decode whole recordings, on threads or a cluster.
#include "hints.h"
#include "sample_arrays.h"

#include <gnuradio/uwbphy/engine/recording_decoder.h>
#include <gnuradio/uwbphy/io/memory_source.h>
#include <gnuradio/uwbphy/jobs/job_count.h>
#include <gnuradio/uwbphy/jobs/merged_decoder.h>
#include <gnuradio/uwbphy/jobs/remote_workers.h>

namespace gr::uwbphy::bindings {
namespace {

using namespace py::literals;

/// Calls an object with the methods of remote_workers, from any thread.
class python_workers : public remote_workers
{
public:
    explicit python_workers(py::object workers) : workers_(std::move(workers)) {}
    ~python_workers() override
    {
        const py::gil_scoped_acquire locked;
        workers_ = {};
    }
    python_workers(const python_workers&) = delete;
    python_workers& operator=(const python_workers&) = delete;

    std::size_t capacity() override
    {
        const py::gil_scoped_acquire locked;
        return workers_.attr("capacity")().cast<std::size_t>();
    }
    void submit(std::int64_t ticket, const octets& order) override
    {
        const py::gil_scoped_acquire locked;
        workers_.attr("submit")(ticket, bytes_from(order));
    }
    std::optional<octets> result(std::int64_t ticket) override
    {
        const py::gil_scoped_acquire locked;
        const py::object packed = workers_.attr("result")(ticket);
        return packed.is_none() ? std::nullopt : std::optional{octets_from(packed)};
    }
    void cancel(std::int64_t ticket) override
    {
        const py::gil_scoped_acquire locked;
        workers_.attr("cancel")(ticket);
    }

private:
    py::object workers_;
};

void bind_slices(py::module_& module)
{
    py::class_<decoding_plan>(module, "DecodingPlan")
        .def(py::init([](std::optional<std::int64_t> end_sample, int jobs,
                         const py::object& workers, std::optional<std::int64_t> slice_samples) {
            return decoding_plan{end_sample, jobs,
                                 workers.is_none() ? nullptr
                                                   : std::make_shared<python_workers>(workers),
                                 slice_samples};
        }));
    module.attr("MOST_JOBS") = most_jobs;
    module.def("job_count", &job_count);
    module.def("decode_slice", [](const py::object& path, const settings& options,
                                  std::optional<double> sample_rate_hz, const py::object& storage,
                                  const py::bytes& order) {
        const std::string name = option_text(path);
        const recording_hints hints = hints_from(sample_rate_hz, storage);
        octets packed = octets_from(order);
        {
            const py::gil_scoped_release unlocked;
            packed = decode_slice(name, options, hints, packed);
        }
        return bytes_from(packed);
    });
    py::class_<frame_report>{module.attr("Report")}.def(
        py::pickle([](const frame_report& frame) { return bytes_from(pack_report(frame)); },
                   [](const py::bytes& packed) { return unpack_report(octets_from(packed)); }));
}

void bind_decoder(py::module_& module)
{
    py::enum_<spectrum_history::reach>(module, "SpectrumReach")
        .value("recent", spectrum_history::reach::recent)
        .value("whole", spectrum_history::reach::whole);
    py::class_<recording_decoder>(module, "RecordingDecoder")
        .def(py::init([](const py::object& path, const settings& options,
                         std::optional<double> sample_rate_hz, const py::object& storage,
                         std::int64_t first_sample, const decoding_plan& plan) {
                 return new recording_decoder{option_text(path), options,
                                              hints_from(sample_rate_hz, storage, first_sample),
                                              plan};
             }),
             "path"_a, "options"_a, "sample_rate_hz"_a, "format"_a, "first_sample"_a,
             "plan"_a = decoding_plan{})
        .def(py::init<std::shared_ptr<sample_source>, const settings&, const decoding_plan&>(),
             "source"_a, "options"_a, "plan"_a = decoding_plan{})
        .def_static(
            "of_array",
            [](const py::array& whole, const settings& options, double sample_rate_hz,
               const std::string& format, std::int64_t origin, std::int64_t first_sample,
               const decoding_plan& plan) {
                if ((whole.flags() & py::array::c_style) == 0)
                    throw input_error("the samples must be contiguous in memory");
                return std::make_unique<recording_decoder>(
                    std::make_shared<memory_source>(
                        view_of(whole, format, recording_hints{}.for_receiver(options).antennas),
                        sample_rate_hz, first_sample, origin),
                    options, plan);
            },
            py::keep_alive<0, 1>{})
        .def("info", [](const recording_decoder& job) { return job.source().info(); })
        .def("position", &recording_decoder::position)
        .def("set_options",
             [](recording_decoder& job, const settings& options) {
                 job.set_options(options);
                 return job.receiver().position();
             })
        .def("slices", &recording_decoder::slices)
        .def("warnings", [](const recording_decoder& job) { return texts_from(job.warnings()); })
        .def("record",
             [](recording_decoder& job, const py::object& path, bool only_frames, bool overwrite) {
                 job.record(option_text(path), only_frames, overwrite);
             })
        .def("left_old_recording", &recording_decoder::left_old_recording)
        .def("counts", [](const recording_decoder& job) { return job.counts(); })
        .def("advice", &recording_decoder::advice)
        .def("describe_interference",
             [](const recording_decoder& job) {
                 return describe_interference(job.counts(), job.receiver().centre());
             })
        .def("keep_spectra", &recording_decoder::keep_spectra)
        .def("spectra",
             [](const recording_decoder& job, std::optional<double> start_s, double duration_s) {
                 const spectrogram seen = job.spectra(start_s, duration_s);
                 py::dict entries = dict_from(seen.layout());
                 entries["level_db"] = py::array{std::ssize(seen.level_db), seen.level_db.data()};
                 return entries;
             })
        .def("keep_levels", &recording_decoder::keep_levels)
        .def("levels",
             [](const recording_decoder& job, double start_s, double end_s) {
                 const auto trace = job.levels().value().between(start_s, end_s);
                 return py::make_tuple(
                     py::array{std::ssize(trace.time_s), trace.time_s.data()},
                     py::array{std::ssize(trace.time_s), trace.level_dbfs.data()});
             })
        .def("start", &recording_decoder::start)
        .def("done", &recording_decoder::done)
        .def("step", &recording_decoder::step, without_gil{})
        .def("stop", &recording_decoder::stop, without_gil{});
}

void bind_merged_decoder(py::module_& module)
{
    py::class_<merged_decoder>(module, "MergedDecoder")
        .def(py::init([](const py::list& paths, const settings& options,
                         std::optional<double> sample_rate_hz, const py::object& storage,
                         std::int64_t first_sample, const py::function& plan_for) {
            std::vector<std::string> names;
            for (const py::handle path : paths)
                names.push_back(option_text(path));
            return new merged_decoder{names, options,
                                      hints_from(sample_rate_hz, storage, first_sample),
                                      [plan_for](const std::string& path) {
                                          const py::gil_scoped_acquire locked;
                                          return plan_for(text_from(path)).cast<decoding_plan>();
                                      }};
        }))
        .def("info", &merged_decoder::info)
        .def("infos", &merged_decoder::infos)
        .def("position", &merged_decoder::position)
        .def("air_s", &merged_decoder::air_s)
        .def("counts", &merged_decoder::counts)
        .def("warnings", [](const merged_decoder& job) { return texts_from(job.warnings()); })
        .def("advice", &merged_decoder::advice)
        .def("describe_interference",
             [](const merged_decoder& job) {
                 return describe_interference(job.counts(), job.centre());
             })
        .def("done", &merged_decoder::done)
        .def("step", &merged_decoder::step, without_gil{})
        .def(
            "stop",
            [](merged_decoder& job) {
                job.stop();
                return std::vector<frame_report>{};
            },
            without_gil{})
        .def("current_path",
             [](const merged_decoder& job) { return text_from(job.current_path()); })
        .def("time_of", [](const merged_decoder& job, const frame_report& frame) {
            const radio_time time = job.time_of(frame);
            return std::pair{time.whole_s, time.fraction_s};
        });
}

} // namespace

void bind_decoders(py::module_& module)
{
    bind_slices(module);
    bind_decoder(module);
    bind_merged_decoder(module);
}

} // namespace gr::uwbphy::bindings
