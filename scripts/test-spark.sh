#!/usr/bin/env bash
# Starts Beam's Spark job server with Spark in local mode, and runs the TestSpark tests on it.
# Needs Go, JDK 17 and Maven, which fetches the server.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/jvm.sh
isolate scripts/spark

export SPARK_LOCAL_IP=127.0.0.1 AUGMATCH_SPARK_ENDPOINT=127.0.0.1:18098
start_job_server 18098 -Dspark.ui.enabled=false org.apache.beam.runners.spark.SparkJobServerDriver --spark-master-url 'local[2]'
run_tests '^TestSpark'
