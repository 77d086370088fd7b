#pragma once

#include <gnuradio/uwbphy/core/radio_time.h>
#include <gnuradio/uwbphy/core/report.h>

#include <array>

/// Two-way ranging. A is the initiator, and B the responder.
namespace gr::uwbphy {

inline constexpr double light_m_per_s = 299'702'547; ///< in air

/// From one reading of a counter of so many bits to a later one, across any wrap. Signed readings
/// and fractions are fine.
[[nodiscard]] double counts_between(double earlier, double later, int bits = counter_bits);

/// In counts, each on its own device's clock. Single-sided ranging has only the first two.
struct exchange_intervals {
    double round_a = 0; ///< from the poll's sending to the response's arrival
    double reply_b = 0;
    std::optional<double> round_b = {}; ///< from the response's sending to the final's arrival
    std::optional<double> reply_a = {};
    std::optional<double> ppm = {}; ///< how much faster B's clock runs
    double ppm_deviation = 0;
    std::optional<double> deviation_a_s = {}; ///< of one arrival time at each
    std::optional<double> deviation_b_s = {};
    /// A device's two antenna delays together, if they are still in the intervals.
    double delay_s = 0;
};

/// Why a range is not trusted: the values of `untrusted_because`.
namespace distrust {

/// The exchange was not set up to be secure.
inline constexpr const char* no_sts =
    "there is no STS to show that its times of arrival are genuine";
inline constexpr const char* public_key = "the STS key is public; give a secret --sts-key";
inline constexpr const char* unauthenticated = "its messages are not authenticated";
inline constexpr const char* overheard =
    "the listener's own times of arrival stand in for a device's, and nothing authenticates them";

/// A check failed, so the keys differ or somebody has interfered.
inline constexpr const char* bad_mic = "a MIC is wrong: the keys differ, or a message was changed";
inline constexpr const char* bad_sts = "an STS is not valid";
inline constexpr const char* bad_at_peer = "a device reports an STS or a MIC that was not valid";
inline constexpr const char* replayed = "the same exchange was heard before";
inline constexpr std::array failed_checks{bad_mic, bad_sts, bad_at_peer, replayed};

inline constexpr const char* no_distance = "it gave no distance";

} // namespace distrust

/// One exchange. It has a distance or a failure.
struct range_report {
    std::int64_t round = 0; ///< or the line of a log
    std::string initiator = {};
    std::string responder = {};
    std::string method = {};
    std::optional<long double> time_s = {};
    std::optional<double> distance_m = {};
    std::optional<double> deviation_m = {};
    std::optional<double> clock_ppm = {};
    /// Nothing without an STS. True only if the key is secret, every STS was fresh and valid, and
    /// the timestamps were authenticated.
    std::optional<bool> trusted = {};
    std::optional<bool> likely_blocked = {};
    std::optional<bool> calibrated = {};
    std::string failure = {};
    std::string untrusted_because = distrust::no_sts; ///< empty if it is trusted

    /// Sets the method and the distance, or the failure if no real exchange has such intervals.
    void measure(const exchange_intervals& intervals, std::int64_t counts_per_s = hrp_counts_per_s);
    [[nodiscard]] std::vector<report_entry> entries() const;
};

} // namespace gr::uwbphy
