"""The worker process, in which all long work runs. `job.Job` is the way to use it."""
