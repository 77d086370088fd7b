#include <gnuradio/uwbphy/engine/recording_decoder.h>

#include "engine/air_recorder.h"
#include "engine/lane_plan.h"
#include <gnuradio/uwbphy/core/error.h>
#include <gnuradio/uwbphy/core/options.h>

#include <fmt/core.h>

#include <utility>

namespace gr::uwbphy {

settings with_recorded_carrier(const settings& options, const recording_info& info)
{
    const option& carrier = find_option("carrier");
    const double frequency_hz = info.frequency_hz.value_or(0);
    if (options.has("carrier") || options.has("channel") || frequency_hz < carrier.minimum ||
        frequency_hz > carrier.maximum)
        return options;
    return options.with("carrier", fmt::format("{}", frequency_hz));
}

recording_decoder::recording_decoder(std::shared_ptr<sample_source> source, const settings& options)
    : source_(std::move(source)),
      receiver_(with_recorded_centre(options, source_->info()), source_->info().sample_rate_hz,
                source_->info().format)
{
    receiver_.restart(source_->position());
}

recording_decoder::recording_decoder(const std::string& path, const settings& options,
                                     const recording_hints& hints)
    : recording_decoder(std::make_shared<recording>(path, hints), options)
{
}

recording_decoder::~recording_decoder()
{
    try {
        close();
    } catch (const io_error&) {
        // Whoever wants to hear of this calls stop().
    }
}

std::vector<std::string> recording_decoder::warnings() const
{
    std::vector<std::string> all = receiver_.warnings();
    all.insert(all.end(), source_->warnings().begin(), source_->warnings().end());
    constexpr double harmless_share = 1e-4;
    if (done_ && receiver_.clipped_share() > harmless_share)
        all.push_back(
            fmt::format("about {:.2f} % of the samples are clipped at full scale; lower the gain",
                        100 * receiver_.clipped_share()));
    return all;
}

void recording_decoder::record(const std::string& path, bool only_frames)
{
    recorder_ = std::make_unique<air_recorder>(path, only_frames, source_->info(), receiver_);
}

void recording_decoder::keep_levels(bool keep, bool peaks)
{
    const double rate_hz = source_->info().sample_rate_hz;
    const radio_time now =
        receiver_.clock().value_or(time_base{}).time_of({receiver_.position(), 0}, rate_hz);
    if (keep)
        levels_.emplace(rate_hz, static_cast<double>(now.seconds()), peaks);
    else
        levels_.reset();
}

std::vector<frame_report> recording_decoder::step()
{
    if (done_)
        return {};
    try {
        if (!std::exchange(started_, true) && recorder_)
            recorder_->publish();
        return advance();
    } catch (const io_error&) {
        close();
        throw;
    }
}

std::vector<frame_report> recording_decoder::advance()
{
    if (source_failure_)
        std::rethrow_exception(source_failure_);
    sample_view piece;
    if (after_gap_) {
        piece = *std::exchange(after_gap_, std::nullopt);
        keep_levels(levels_.has_value(), levels_ && levels_->holds_peaks());
        if (recorder_)
            recorder_->restart();
    } else {
        try {
            piece = source_->read();
        } catch (const io_error&) {
            source_failure_ = std::current_exception();
            return recorded({}, receiver_.finish());
        }
        if (source_->ended())
            return stop();
        if (const std::optional<radio_time> time = source_->piece_time()) {
            const std::optional<time_base> before = receiver_.clock();
            std::vector<frame_report> frames = receiver_.set_time(*time);
            if (receiver_.clock() != before) {
                after_gap_ = piece;
                return frames.empty() ? frames : recorded({}, frames);
            }
        }
    }
    if (levels_)
        levels_->push(piece);
    return recorded(piece, receiver_.push(piece));
}

std::vector<frame_report> recording_decoder::recorded(sample_view piece,
                                                      std::vector<frame_report> frames)
{
    if (recorder_)
        recorder_->add(piece, frames);
    return frames;
}

std::vector<frame_report> recording_decoder::stop()
{
    std::vector<frame_report> frames = recorded({}, receiver_.finish());
    started_ = true;
    close();
    return frames;
}

void recording_decoder::close()
{
    done_ = true;
    if (const std::unique_ptr<air_recorder> recorder = std::move(recorder_); recorder && started_)
        recorder->finish();
}

} // namespace gr::uwbphy
