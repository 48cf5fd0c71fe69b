"""nbgrader's settings for assignments in Go. Run nbgrader in this folder."""

c = get_config()  # type: ignore[name-defined]  # noqa: F821

c.CourseDirectory.course_id = "topology"

# A panic compiles in a function with any results, so the cells after it still run.
c.ClearSolutions.code_stub = {"go": '// YOUR CODE HERE\npanic("not implemented")'}

# Seconds for one cell, after which an endless loop is interrupted and fails its test.
c.Execute.timeout = 60
