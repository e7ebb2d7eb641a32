"""Where the work goes. No decision reads a clock.

schedule  shares each round among the proof, the size and the bound
outlook   how much work the proof will take
trial     which policy it should use
"""
