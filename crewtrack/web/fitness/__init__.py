"""May this person work this run, and who may?"""
