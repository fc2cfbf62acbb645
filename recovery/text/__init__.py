"""Reading what people wrote: files, JSON, clock times, and errors that say where."""
