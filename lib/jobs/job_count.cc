#include <gnuradio/uwbphy/jobs/job_count.h>

#include "core/text.h"

#include <sched.h>

namespace gr::uwbphy {

int job_count(int jobs)
{
    if (jobs < 0 || jobs > most_jobs)
        refuse("--jobs cannot be {}; give 1 to {}, or 0 for one on each core", jobs, most_jobs);
    cpu_set_t cores;
    return jobs > 0                                          ? jobs
           : sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores)
                                                             : 1;
}

} // namespace gr::uwbphy
