#!/usr/bin/env python3
"""Parse a JSON Lines corpus on Spark, with one Chartwood process for each partition.

Usage: spark_pipe.py CORPUS.jsonl OUTPUT_FOLDER CHARTWOOD [PARSE OPTIONS...]

Each record needs an `id` and a `text`: a process would number only its own partition. Run by
Python, this uses Spark's local mode. On a cluster, run it with spark-submit, and have the binary
and the grammar at the same paths on every worker.
"""

import shlex
import sys

from pyspark import SparkConf, SparkContext

MIN_PARTITIONS = 4


def main() -> None:
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    corpus, output, chartwood, *options = sys.argv[1:]
    command = [chartwood, "parse", "-q", "-j1", "--input-format", "jsonl", "-f", "jsonl", *options]
    with SparkContext(conf=SparkConf().setAppName("chartwood")) as spark:
        lines = spark.textFile(corpus, MIN_PARTITIONS)
        lines.pipe(shlex.join(command), checkCode=True).saveAsTextFile(output)


if __name__ == "__main__":
    main()
