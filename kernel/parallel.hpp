// Runs a batch on several threads, and lets the caller stop it.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

namespace orthoset {

// Starting alone spares a short batch the cost of threads.
enum class Start { alone, together };

// With many runs for each, the threads end at nearly the same time.
constexpr size_t kRunsEach = 64;
inline size_t run_length(size_t count, size_t threads, size_t longest, size_t runs_each = kRunsEach) {
    return std::clamp<size_t>(count / (runs_each * threads), 1, longest);
}

// Calls `work(thread, first, end)` for runs of length `run` that cover the numbers below `count`, with
// `thread` below `threads`. The calling thread takes part, and calls `poll` now and then. The first exception
// from either ends the batch and is rethrown.
template <class Work, class Poll>
void share_runs(size_t count, size_t run, size_t threads, Start start, Work&& work, Poll&& poll) {
    using Clock = std::chrono::steady_clock;
    constexpr std::chrono::microseconds kWorthThreads{100}, kPollInterval{50'000};
    std::atomic<size_t> next{0};
    std::exception_ptr failure;
    std::mutex failure_mutex;

    const auto take_runs = [&](size_t thread, auto&& between_runs) {
        try {
            for (size_t first; (first = next.fetch_add(run)) < count; between_runs()) {
                work(thread, first, std::min(first + run, count));
            }
        } catch (...) {
            next = count;
            const std::lock_guard lock(failure_mutex);
            if (!failure) failure = std::current_exception();
        }
    };

    std::vector<std::thread> others;
    const auto start_others = [&] {
        try {
            while (others.size() + 1 < std::min(threads, count) && next < count) {
                others.emplace_back([&, thread = others.size() + 1] { take_runs(thread, [] {}); });
            }
        } catch (const std::exception&) {
            threads = others.size() + 1;  // The system has no more to give; these will do.
        }
    };
    if (start == Start::together) start_others();
    auto polled = Clock::now();
    take_runs(0, [&] {
        const auto now = Clock::now();
        if (now - polled > kWorthThreads) start_others();
        if (now - polled > kPollInterval) {
            poll();
            polled = Clock::now();
        }
    });
    for (std::thread& other : others) other.join();
    if (failure) std::rethrow_exception(failure);
}

// The same, where `work(thread, i)` takes one number at a time.
template <class Work, class Poll>
void run_parallel(size_t count, size_t threads, Start start, Work&& work, Poll&& poll) {
    const auto each = [&](size_t thread, size_t first, size_t end) {
        for (size_t i = first; i < end; ++i) work(thread, i);
    };
    share_runs(count, run_length(count, threads, 16), threads, start, each, poll);
}

}  // namespace orthoset
