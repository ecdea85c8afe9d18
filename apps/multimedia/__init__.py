"""Video and audio: processing, playback, and MDS."""
