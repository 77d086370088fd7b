#include "phy/preamble_format.h"

#include "phy/preamble_receiver.h"
#include <gnuradio/uwbphy/core/error.h>

namespace gr::uwbphy::phy {
namespace {

/// Looks for the one preamble that the options name.
class known_preamble_finder : public preamble_finder
{
public:
    known_preamble_finder(const preamble_format& format, const reception& given,
                          frame_decoder::depth wanted)
        : format_(format),
          given_(given),
          depth_(wanted),
          search_(format.preamble(), given.sample_rate_hz, given.options.number("max-ppm")),
          sampler_(given.samples(), format.preamble(), given.sample_rate_hz),
          acquirer_(sampler_, format.preamble(), search_)
    {
    }

    [[nodiscard]] distances spans() const override
    {
        return {search_.stride_samples(), search_.look_samples(), search_.reach_samples(),
                acquirer_.look_back_samples()};
    }

    sighting look(std::int64_t start, bool /*follows_on*/) override
    {
        return {search_.look(given_.samples(), start), &acquirer_};
    }

    std::unique_ptr<frame_decoder> make_decoder(sync::acquisition acquired) override
    {
        return format_.make_decoder(sampler_, std::move(acquired), given_.link, depth_);
    }

private:
    const preamble_format& format_;
    reception given_;
    frame_decoder::depth depth_;
    sync::preamble_search search_;
    sync::frame_sampler sampler_;
    sync::acquirer acquirer_;
};

} // namespace

const preamble_format& preamble_format::of(const air_format& format)
{
    const auto* found = dynamic_cast<const preamble_format*>(&format);
    if (found == nullptr)
        throw input_error("this stage is for bpm and hprf; the other PHYs' demodulators take the "
                          "samples directly");
    return *found;
}

std::unique_ptr<staged_receiver>
preamble_format::make_staged_receiver(const reception& given, frame_decoder::depth wanted) const
{
    return make_preamble_receiver(std::make_unique<known_preamble_finder>(*this, given, wanted),
                                  given);
}

} // namespace gr::uwbphy::phy
