#pragma once

#include "dsp/whitener.h"
#include "phy/link_state.h"
#include "sync/toa_estimator.h"

namespace gr::uwbphy::phy {

/// What a detector and its decoders work on. All of it outlives them.
struct reception {
    dsp::conditioned_stream& stream;
    double sample_rate_hz;
    const settings& options;
    link_state& link;
    sync::toa_estimator_factory make_toa_estimator = sync::toa_factory_for(options);
    double channel_width_hz = 499.2e6;
    /// The carrier under which the search tallies interference. Only one search of a channel does.
    std::optional<double> tallied_carrier_hz = {};
    /// Of the stream, or where frames are cancelled, of what is left of it.
    std::shared_ptr<dsp::whitener> whitened = whitener_of(stream);

    [[nodiscard]] std::shared_ptr<dsp::whitener> whitener_of(dsp::sample_window& left) const
    {
        auto made = std::make_shared<dsp::whitener>(left, stream, sample_rate_hz, channel_width_hz);
        if (options->keeps_interference())
            made->bypass();
        return made;
    }
    [[nodiscard]] dsp::sample_window& samples() const { return *whitened; }
};

} // namespace gr::uwbphy::phy
