"""Times OpenCV for Measure-Rivals.ps1. Each line of input is a job as JSON, and each line of output its milliseconds for one image."""

import json
import sys
import time
from collections.abc import Callable

import cv2
import numpy as np

BLOBS: cv2.SimpleBlobDetector = cv2.SimpleBlobDetector.create()


def fit_one(image: np.ndarray) -> object:
    _, binary = cv2.threshold(cv2.GaussianBlur(image, (5, 5), 0), 0, 255, cv2.THRESH_BINARY | cv2.THRESH_OTSU)
    contours, _ = cv2.findContours(binary, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)
    return cv2.fitEllipseDirect(max(contours, key=len))


def draw_edges(image: np.ndarray) -> object:
    detector = cv2.ximgproc.createEdgeDrawing()
    detector.detectEdges(image)
    return detector.detectEllipses()


RIVALS: dict[str, Callable[[np.ndarray], object]] = {"fitEllipseDirect": fit_one, "SimpleBlobDetector": BLOBS.detect, "EdgeDrawing": draw_edges}


def main() -> None:
    cv2.setNumThreads(1)
    paths: list[str] = []
    images: list[np.ndarray] = []
    for line in sys.stdin:
        job = json.loads(line)
        if job["Paths"] != paths:
            paths = job["Paths"]
            stacks = (cv2.imreadmulti(path, flags=cv2.IMREAD_ANYDEPTH)[1] for path in paths)
            images = [frame if frame.dtype == np.uint8 else cv2.convertScaleAbs(frame, alpha=255 / max(255, frame.max())) for stack in stacks for frame in stack]
        rival = RIVALS[job["Rival"]]
        start = time.perf_counter()
        for image in images:
            rival(image)
        print(1000 * (time.perf_counter() - start) / len(images), flush=True)


if __name__ == "__main__":
    main()
