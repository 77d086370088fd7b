#pragma once

#include "radio/simulated/device_options.h"
#include "radio/simulated/shared_file.h"
#include <gnuradio/uwbphy/ranging/two_way.h>

#include <vector>

namespace gr::uwbphy::radio::simulated {

/// Seconds of the air's own time, which no device's clock error touches.
using true_time = long double;

/// How a transmitter was set, in true units.
struct emitter {
    long double sample_rate_hz; ///< its tick n leaves at n / this
    long double frequency_hz;
    double bandwidth_hz;
    double gain;
    place place_m;
    double delay_s; ///< between its samples and its antenna, either way
    bool operator==(const emitter&) const = default;
};

/// Samples that one transmitter sent on consecutive ticks.
struct emission {
    emitter source;
    std::int64_t first_tick;
    std::vector<sample> samples;
    bool is_own = false; ///< of the device that hears it
};

/// One device's place in the air that devices share, in one process or several.
///
/// Time is virtual, and moves in lockstep. A sender has a horizon, before which it has sent all
/// that it ever will, and no listener passes the nearest horizon. A sender in turn waits while its
/// ring holds samples that a listener has yet to reach. So neither's speed changes what is heard.
///
/// No call waits; the caller tries again. All are safe from several threads.
class air
{
public:
    /// Throws io_error.
    explicit air(const device_options& options);
    ~air();
    air(const air&) = delete;
    air& operator=(const air&) = delete;

    /// While a device sends, no listener passes its horizon.
    void set_sending(bool is_sending);
    /// Lets time run on until the next send().
    void rest();
    /// While a device listens, senders keep the samples that it has not read.
    void set_listening(bool is_listening);

    /// The earliest time at which it can still send, if it sends; else where it listens.
    [[nodiscard]] true_time now();
    [[nodiscard]] true_time listening_time();
    /// The host's date at the air's time 0. The devices' common PPS counts from there.
    [[nodiscard]] std::int64_t first_date_s() const;

    /// Holds time back again, and gives the first tick that is free. Nothing until all peers are
    /// there.
    [[nodiscard]] std::optional<std::int64_t> first_free_tick(long double sample_rate_hz);
    /// Returns how many it took, in whole words. Nothing if that tick has passed.
    [[nodiscard]] std::optional<std::size_t> send(const emitter& source, std::int64_t first_tick,
                                                  std::span<const sample> samples);

    /// How far this device can listen by now, with `reach_s` of what comes after.
    [[nodiscard]] true_time heard_until(double reach_s);
    /// What was sent that reaches it between these times, and moves it on to `end`. Nothing if a
    /// new sender has put that out of reach.
    [[nodiscard]] std::optional<std::vector<emission>> listen(true_time start, true_time end,
                                                              double reach_s);
    /// Moves on without listening, as far as the senders allow. False if that is short of `time`.
    [[nodiscard]] bool skip_to(true_time time);

private:
    struct layout;
    struct member;

    [[nodiscard]] member& own() const;
    [[nodiscard]] std::span<sample> ring_of(int seat) const;
    void join();
    void drop_closed_devices();
    void free_heard_runs(member& sender) const;
    void hold();
    [[nodiscard]] bool is_complete() const;
    [[nodiscard]] true_time nearest_horizon() const;
    void move_to(true_time time);

    shared_file file_;
    layout& shared_;
    int seat_ = 0;
    std::optional<double> turnaround_s_;
    place place_m_;
    int word_samples_;
    bool has_joined_ = false;
};

/// How far a listener's filters look ahead at the most. A new sender starts beyond it.
inline constexpr double longest_reach_s = 2e-6;

} // namespace gr::uwbphy::radio::simulated
