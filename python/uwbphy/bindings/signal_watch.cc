// Sees to it that the command ends after Ctrl-C, whatever its main thread is doing.
#include "signal_watch.h"

#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <chrono>
#include <csignal>
#include <memory>
#include <thread>

namespace gr::uwbphy::bindings {
namespace {

/// Whether a write would wait for a reader: of a pipe, or of standard output or error.
bool is_stalled(int descriptor)
{
    struct stat status {
    };
    pollfd room{descriptor, POLLOUT, 0};
    return ::fstat(descriptor, &status) == 0 &&
           (S_ISFIFO(status.st_mode) || descriptor <= STDERR_FILENO) &&
           (::fcntl(descriptor, F_GETFL) & O_ACCMODE) != O_RDONLY && ::poll(&room, 1, 0) == 0;
}

/// Python runs a signal's handler only between two bytecodes of its main thread. That never comes
/// while the thread writes to a pipe that nobody reads, and it comes late during a long call into
/// the core. So a thread that needs no GIL learns of the signal from Python's wake-up descriptor.
/// It frees the main thread from stalled pipes, and ends the process once the grace has passed.
class signal_watch
{
public:
    signal_watch(int wakeup_descriptor, double grace_s)
        : grace_s_(std::make_shared<std::atomic<double>>(grace_s))
    {
        std::thread{watch, wakeup_descriptor, ::pthread_self(), grace_s_}.detach();
    }

    /// How long the process may go on, counted from the first signal.
    void set_grace(double seconds) { *grace_s_ = seconds; }

private:
    static void watch(int wakeup_descriptor, pthread_t main_thread,
                      const std::shared_ptr<std::atomic<double>>& grace_s)
    {
        sigset_t all{};
        ::sigfillset(&all);
        ::pthread_sigmask(SIG_BLOCK, &all, nullptr);
        unsigned char number = 0;
        while (number != SIGINT && number != SIGTERM && number != SIGHUP)
            if (::read(wakeup_descriptor, &number, 1) != 1)
                return;
        constexpr std::chrono::duration<double> period{0.5};
        for (auto waited = period;; waited += period) {
            std::this_thread::sleep_for(period);
            if (waited.count() >= *grace_s)
                ::_exit(128 + number);
            if (waited > period) // a reader gets one second to catch up
                drop_stalled_pipes(main_thread);
        }
    }

    /// Puts /dev/null in each one's place, and interrupts the write, which is then tried again.
    static void drop_stalled_pipes(pthread_t main_thread)
    {
        constexpr int most_descriptors = 1024;
        for (int descriptor = STDOUT_FILENO; descriptor < most_descriptors; ++descriptor) {
            if (!is_stalled(descriptor))
                continue;
            const int nowhere = ::open("/dev/null", O_WRONLY | O_CLOEXEC);
            ::dup2(nowhere, descriptor);
            ::close(nowhere);
            struct sigaction only_interrupt {
            };
            only_interrupt.sa_handler = [](int) {};
            ::sigaction(SIGURG, &only_interrupt, nullptr);
            ::pthread_kill(main_thread, SIGURG);
        }
    }

    std::shared_ptr<std::atomic<double>> grace_s_; ///< shared, since the thread outlives the object
};

} // namespace

void bind_signal_watch(pybind11::module_& module)
{
    pybind11::class_<signal_watch>(module, "SignalWatch")
        .def(pybind11::init<int, double>())
        .def("set_grace", &signal_watch::set_grace);
}

} // namespace gr::uwbphy::bindings
