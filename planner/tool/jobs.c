#include "planner/tool/jobs.h"

#include <stdlib.h>
#include <uv.h>

#include "shared/base/alloc.h"

struct queue {
    const struct sc_jobs *jobs;
    uv_mutex_t lock;
    size_t next, done;
    size_t first_failed; /* the count, while none has */
    struct sc_failure *failure;
};

static void work(struct queue *queue, struct sc_progress *progress)
{
    const struct sc_jobs *jobs = queue->jobs;
    uv_mutex_lock(&queue->lock);
    while (queue->next < queue->first_failed) {
        size_t index = queue->next++;
        sc_progress_show(progress, "%s: %zu of %zu done", jobs->activity, queue->done, jobs->count);
        uv_mutex_unlock(&queue->lock);
        struct sc_failure failure;
        int status = jobs->run(jobs->context, index, &failure);
        uv_mutex_lock(&queue->lock);
        queue->done++;
        if (status < 0 && index < queue->first_failed) {
            queue->first_failed = index;
            *queue->failure = failure;
        }
    }
    uv_mutex_unlock(&queue->lock);
}

static void work_silently(void *queue)
{
    work(queue, &(struct sc_progress){0});
}

int sc_jobs_run(const struct sc_jobs *jobs, struct sc_progress *progress,
                struct sc_failure *failure)
{
    struct queue queue = {.jobs = jobs, .first_failed = jobs->count, .failure = failure};
    if (uv_mutex_init(&queue.lock) < 0)
        return sc_fail(failure, "cannot make a lock for the threads");
    size_t wanted = SC_MIN(uv_available_parallelism(), jobs->count);
    uv_thread_t *threads = sc_alloc(wanted, sizeof *threads);
    size_t started = 0;
    /* This thread works too, so one that cannot be started only costs time. */
    while (started + 1 < wanted && uv_thread_create(&threads[started], work_silently, &queue) == 0)
        started++;
    work(&queue, progress);
    for (size_t i = 0; i < started; i++)
        uv_thread_join(&threads[i]);
    free(threads);
    uv_mutex_destroy(&queue.lock);
    sc_progress_clear(progress);
    return queue.first_failed < jobs->count ? -1 : 0;
}
