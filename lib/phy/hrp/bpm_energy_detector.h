#pragma once

#include "phy/hrp/bpm_mode.h"
#include "phy/on_off_detector.h"

namespace gr::uwbphy::phy::hrp {

/// BPM from |x|² alone (802.15.8, 11.1.5). It cannot see a burst's polarity, so it has the
/// positions, which are the data themselves, and Reed-Solomon.
class bpm_energy_detector : public on_off_reception
{
public:
    /// `common` and `coder` must outlive it. Throws input_error for settings that it cannot serve.
    bpm_energy_detector(const settings& options, const hrp_mode& common, const frame_coder& coder,
                        double sample_rate_hz);

    [[nodiscard]] const sync::on_off_preamble& shr() const override { return shr_; }
    [[nodiscard]] std::unique_ptr<frame_decoder>
    make_decoder(sync::frame_sampler& sampler, sync::on_off_acquisition acquired,
                 frame_decoder::depth wanted) const override;

    /// It is told the timing and the header, and weighs |x|² by a burst's mean power at each
    /// sample.
    [[nodiscard]] bool ideal_receiver_delivers(const octets& psdu, double ep_n0_db,
                                               random_source& random) const;

private:
    bpm_mode mode_;
    const frame_coder& coder_;
    double sample_rate_hz_;
    sync::on_off_preamble shr_;
};

} // namespace gr::uwbphy::phy::hrp
