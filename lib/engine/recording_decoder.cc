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

std::vector<std::string> recording_decoder::warnings() const
{
    constexpr double tolerance_hz = 1e6;
    std::vector<std::string> all = receiver_.warnings();
    const double recorded_hz = source_.info().frequency_hz.value_or(0);
    if (recorded_hz > 0 && std::abs(recorded_hz - receiver_.carrier_hz()) > tolerance_hz)
        all.push_back(fmt::format("the recording says {:g} MHz, but the options' {:g} MHz is used",
                                  recorded_hz / 1e6, receiver_.carrier_hz() / 1e6));
    all.insert(all.end(), source_.warnings().begin(), source_.warnings().end());
    return all;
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
