#pragma once

namespace gr::uwbphy {

inline constexpr int most_jobs = 1024;

/// The threads that `jobs` stands for, where 0 is one for each core that this process may use.
/// Throws input_error.
[[nodiscard]] int job_count(int jobs);

} // namespace gr::uwbphy
