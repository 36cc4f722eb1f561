"""Recording a run by hand, and correcting one."""
