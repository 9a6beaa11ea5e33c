"""Filtering."""

from scipy.signal import butter, sosfiltfilt

from shared import Answer, job, matrices, timed


@job
def band_pass(name: str, low: float, high: float, sampleRate: float) -> Answer:
    sections = butter(4, [low, high], "bandpass", fs=sampleRate, output="sos")
    return {"milliseconds": timed(lambda: sosfiltfilt(sections, matrices[name], axis=0))[1]}
