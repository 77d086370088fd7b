#include <gnuradio/uwbphy/engine/recording_decoder.h>

#include <gnuradio/uwbphy/core/options.h>

#include <fmt/core.h>

namespace gr::uwbphy {
namespace {

settings with_recorded_carrier(const settings& options, const recording_info& info)
{
    const option& carrier = find_option("carrier");
    const double frequency_hz = info.frequency_hz.value_or(0);
    if (options.has("carrier") || options.has("channel") || frequency_hz < carrier.minimum ||
        frequency_hz > carrier.maximum)
        return options;
    return options.with("carrier", fmt::format("{}", frequency_hz));
}

} // namespace

recording_decoder::recording_decoder(const std::string& path, const settings& options,
                                     const recording_hints& hints)
    : source_(path, hints),
      receiver_(with_recorded_carrier(options, source_.info()), source_.info().sample_rate_hz)
{
    receiver_.restart(source_.position());
}

void recording_decoder::keep_levels(bool keep)
{
    if (keep)
        levels_.emplace(source_.info().sample_rate_hz, source_.position());
    else
        levels_.reset();
}

std::vector<frame_report> recording_decoder::step()
{
    if (done_)
        return {};
    const sample_view piece = source_.read();
    if (source_.ended())
        return stop();
    if (levels_)
        levels_->push(piece);
    return receiver_.push(piece);
}

std::vector<frame_report> recording_decoder::stop()
{
    done_ = true;
    return receiver_.finish();
}

} // namespace gr::uwbphy
