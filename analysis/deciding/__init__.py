"""Which scenario should be chosen, and does the model match the real system?"""
