def environment(str name):
    """Do as ``os.environ.get``, which raises and catches twice: a small count reads ten variables."""
    cdef const char* value = getenv(name.encode())
    return None if value == NULL else os.fsdecode(value)
