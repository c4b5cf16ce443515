#include "backends/petsc/mpi.hpp"

#include <mpi.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <thread>

#include "core/support/stopwatch.hpp"

namespace lapwood::petsc {
namespace {

class MpiCommunicator : public Communicator {
 public:
  MpiCommunicator() {
    // Messages of their own cannot be mistaken for PETSc's, nor a failed rank's for the others'.
    MPI_Comm_dup(MPI_COMM_WORLD, &ranks_);
    MPI_Comm_dup(MPI_COMM_WORLD, &failures_);
    MPI_Comm_rank(ranks_, &rank_);
    MPI_Comm_size(ranks_, &size_);
  }

  int rank() const override { return rank_; }
  int ranks() const override { return size_; }
  void sum_each(MutableView values) const override { reduce(values, MPI_SUM); }
  void max_each(MutableView values) const override { reduce(values, MPI_MAX); }

  Mail deliver(Mail outgoing) const override {
    std::vector<long> sent(size_), coming(size_);
    for (const auto& [rank, letter] : outgoing) sent[rank] = std::ssize(letter);
    MPI_Alltoall(sent.data(), 1, MPI_LONG, coming.data(), 1, MPI_LONG, ranks_);
    std::erase_if(outgoing, [](const auto& entry) { return entry.second.empty(); });
    Mail incoming;
    for (int rank = 0; rank < size_; ++rank)
      if (coming[rank] > 0) incoming[rank].resize(coming[rank]);
    exchange(outgoing, incoming);
    return incoming;
  }

  void exchange(const Mail& outgoing, Mail& incoming) const override {
    std::vector<MPI_Request> requests(outgoing.size() + incoming.size());
    MPI_Request* request = requests.data();
    for (auto& [rank, letter] : incoming)
      MPI_Irecv(letter.data(), static_cast<int>(letter.size()), MPI_DOUBLE, rank, 0, ranks_, request++);
    for (const auto& [rank, letter] : outgoing)
      MPI_Isend(letter.data(), static_cast<int>(letter.size()), MPI_DOUBLE, rank, 0, ranks_, request++);
    MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  }

  void meet_or_abort(const std::string& message, int status) const override {
    // Higher ranks wait longer, so that one alone speaks.
    const double patience = 5 + 2.0 * rank_ / size_;
    MPI_Request meeting = MPI_REQUEST_NULL;
    MPI_Ibarrier(failures_, &meeting);
    int have_all_come = 0;
    for (const Stopwatch watch; watch.seconds() < patience;
         std::this_thread::sleep_for(std::chrono::milliseconds(1))) {
      MPI_Test(&meeting, &have_all_come, MPI_STATUS_IGNORE);
      if (have_all_come != 0) return;
    }
    std::fprintf(stderr, "error: on rank %d: %s\n", rank_, message.c_str());
    MPI_Abort(MPI_COMM_WORLD, status);
  }

 private:
  void reduce(MutableView values, MPI_Op operation) const {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, operation,
                  ranks_);
  }

  MPI_Comm ranks_ = MPI_COMM_NULL, failures_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace

CommunicatorPointer start_mpi() {
  static const CommunicatorPointer ranks = [] {
    int is_started = 0;
    MPI_Initialized(&is_started);
    if (is_started == 0) {
      int provided = 0;
      MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
      std::atexit([] { MPI_Finalize(); });
    }
    return std::make_shared<const MpiCommunicator>();
  }();
  return ranks;
}

}  // namespace lapwood::petsc
