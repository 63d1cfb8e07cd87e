"""The loop over tasks that workers share."""


cdef int raise_full() except -1 with gil:
    raise Full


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

    cdef int hand_back_range(self, tuple task, first, last) except -1:
        """Add the task for each half of a range, so that another thread can have one."""
        middle = (first + last) // 2
        self.tasks += [(*task, *ends) for ends in ((middle, last), (first, middle)) if ends[0] < ends[1]]
        return 0
