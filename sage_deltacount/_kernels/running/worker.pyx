"""The loop over tasks that workers share."""

from .clock cimport Clock


cdef class Worker:
    """
    Does the task ``(kind, *arguments)`` by its method ``run_<kind>``. One thread uses it at a time.

    When the clock expires, such a method adds what is left of its task to ``tasks``.
    """

    def run(self, tasks, Clock clock):
        """
        Do tasks from the end of the list until the clock expires, and at least a part of one.

        Return the tasks that are left, the work done, and what ``take_findings`` gives.
        """
        self.tasks, self.work_done = list(tasks), 0
        while self.tasks:
            kind, *arguments = self.tasks.pop()
            getattr(self, f"run_{kind}")(*arguments, clock)
            if clock.expired:
                break
        return self.tasks, self.work_done, self.take_findings()
