"""Which scenario should be chosen?"""
