#pragma once

#include "phy/frame_decoder.h"
#include "phy/hrp/bpm_demodulator.h"
#include "phy/hrp/bpm_mode.h"

namespace gr::uwbphy::phy::hrp {

/// Reads the header, and then the PSDU that it announces. Nothing on the air names the header's
/// own rate, so it tries the one that the options imply, and then the others.
class bpm_decoder : public frame_decoder
{
public:
    /// `mode` and `sampler` must outlive the decoder.
    bpm_decoder(const bpm_mode& mode, sync::frame_sampler& sampler, sync::acquisition acquired);
    bpm_decoder(const bpm_decoder&) = delete;
    bpm_decoder& operator=(const bpm_decoder&) = delete;

    [[nodiscard]] std::optional<outcome> advance() override;
    [[nodiscard]] std::int64_t first_needed_sample() const override;

private:
    [[nodiscard]] bpm_demodulator fresh_demodulator();
    [[nodiscard]] std::optional<decoded_phr> read_header(unsigned phr_row) const;
    [[nodiscard]] outcome read_psdu() const;

    const bpm_mode& mode_;
    sync::frame_sampler& sampler_;
    sync::acquisition acquired_;
    std::vector<unsigned> phr_rows_; ///< still to try; the first is being tried
    bpm_demodulator demodulator_;
    std::optional<decoded_phr> header_;
    std::int64_t header_chips_ = 0;
};

} // namespace gr::uwbphy::phy::hrp
