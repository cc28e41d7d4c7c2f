"""The truth: trains, switches, flagmen, torpedoes, sound, wire and paper."""
