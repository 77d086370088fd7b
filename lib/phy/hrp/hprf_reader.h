#pragma once

#include "phy/hrp/hprf_mode.h"
#include "phy/hrp/modem.h"
#include "sync/lock_detector.h"

namespace gr::uwbphy::phy::hrp {

/// Reads PHR1 if the header is dynamic, then the header, then the PSDU that it announces. It
/// equalises the bursts, and tracks the clock on soft decisions.
class hprf_reader : public data_reader
{
public:
    /// `mode` must outlive it.
    hprf_reader(const hprf_mode& mode, sync::burst_reader start, std::int64_t first_chip);

    [[nodiscard]] std::optional<double> weigh_header() override;
    [[nodiscard]] decoded_psdu decode() const override;
    [[nodiscard]] std::vector<float> soft_values() const override { return nats_; }
    [[nodiscard]] const sync::burst_reader& reader() const override { return reader_; }
    [[nodiscard]] std::int64_t first_needed_chip() const override
    {
        return header_ ? chip_ : first_chip_;
    }

private:
    void begin_header(const hprf_rate& rate);
    /// Goes on until it has `total` bursts or the signal is lost. False while it needs samples.
    [[nodiscard]] bool demodulate(std::size_t total, burst_shape shape);
    void demodulate_stretch(std::size_t bursts, burst_shape shape);
    /// The mean amplitude of the first bursts, if they are these bits.
    [[nodiscard]] double mean_along(bit_span bits) const;
    /// Whether the bursts so far are these bits rather than some other signal, and stand so many
    /// deviations out of the noise.
    [[nodiscard]] bool is_consistent_with(bit_span bits, burst_shape shape,
                                          double least_deviations) const;
    [[nodiscard]] std::optional<data_field> read_psdu() override;
    [[nodiscard]] data_field whole_field() const;

    const hprf_mode& mode_;
    sync::burst_reader reader_;
    std::int64_t first_chip_;
    std::int64_t chip_;
    std::size_t pulses_ = 0; ///< so far, for the scrambler
    std::vector<float> signs_;
    std::vector<float> soft_; ///< the bursts' amplitudes
    std::vector<float> nats_; ///< their LLRs
    sync::lock_detector presence_{150};
    std::optional<hprf_framing> framing_;
    std::optional<hprf_framing::decoded_header> header_;
    std::int64_t header_end_chip_ = 0;
};

} // namespace gr::uwbphy::phy::hrp
