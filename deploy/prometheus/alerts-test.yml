# Run with: promtool test rules alerts-test.yml
# Each test shows its alert quiet at one time and firing at a later one.
rule_files: [alerts.yml]
tests:
  - interval: 1m
    input_series:
      - {series: 'countersign_ready{instance="a"}', values: 1 0x90}
      - {series: 'countersign_ready{instance="b"}', values: 1x90}
      - {series: 'up{instance="c", job="countersign"}', values: 1 0x90}
    alert_rule_test:
      - {alertname: CountersignCannotVerify, eval_time: 1m}
      - alertname: CountersignCannotVerify
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations: {summary: 'a cannot verify requests, or does not answer.'}
          - exp_labels: {severity: critical, instance: c, job: countersign}
            exp_annotations: {summary: 'c cannot verify requests, or does not answer.'}
  - interval: 1m
    input_series:
      - {series: 'countersign_live{instance="a"}', values: 1 0x90}
    alert_rule_test:
      - {alertname: CountersignStalled, eval_time: 1m}
      - alertname: CountersignStalled
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations: {summary: 'a needs a restart.'}
  - interval: 1m
    input_series:
      - {series: 'countersign_database_up{instance="a"}', values: 1 0x90}
    alert_rule_test:
      - {alertname: CountersignDatabaseDown, eval_time: 1m}
      - alertname: CountersignDatabaseDown
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations: {summary: 'a has lost its database.'}
  - interval: 1m
    input_series:
      - {series: 'countersign_health_issues{instance="a", check="peer-failing", severity="urgent"}', values: 0 1x90}
      - {series: 'countersign_health_issues{instance="b", check="peer-failing", severity="urgent"}', values: 0 1x90}
      - {series: 'countersign_health_issues{instance="a", check="secret-old", severity="warning"}', values: 1x90}
    alert_rule_test:
      - {alertname: CountersignUrgentIssue, eval_time: 2m}
      - alertname: CountersignUrgentIssue
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical, check: peer-failing}
            exp_annotations: {summary: 'The check peer-failing fails. Run countersign status.'}
  - interval: 1m
    input_series:
      - {series: 'countersign_health_issues{instance="a", check="peer-not-known", severity="unknown"}', values: 1x90}
      - {series: 'countersign_health_issues{instance="a", check="secret-old", severity="warning"}', values: 0x90}
    alert_rule_test:
      - {alertname: CountersignNeedsAttention, eval_time: 29m}
      - alertname: CountersignNeedsAttention
        eval_time: 31m
        exp_alerts:
          - exp_labels: {severity: warning, check: peer-not-known}
            exp_annotations: {summary: 'The check peer-not-known needs attention. Run countersign status.'}
  - interval: 1m
    input_series:
      - {series: 'countersign_keyring_rotation_blocked{instance="a", keyring="orders"}', values: 1x90}
      - {series: 'countersign_keyring_rotation_blocked{instance="b", keyring="orders"}', values: 1x90}
    alert_rule_test:
      - {alertname: CountersignRotationBlocked, eval_time: 59m}
      - alertname: CountersignRotationBlocked
        eval_time: 61m
        exp_alerts:
          - exp_labels: {severity: warning, keyring: orders}
            exp_annotations: {summary: 'The rotation of orders has waited for a holder for an hour.'}
  - interval: 1m
    input_series:
      - {series: 'countersign_peer_lag_seconds{instance="a", peer="west"}', values: 0+60x90}
    alert_rule_test:
      - {alertname: CountersignPeerLag, eval_time: 5m}
      - alertname: CountersignPeerLag
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: warning, peer: west}
            exp_annotations: {summary: 'Changes, revocations included, have not reached site west for over 5 minutes.'}
  - interval: 1m
    input_series:
      - {series: 'countersign_nonce_quota_used_ratio{instance="a"}', values: 0.7x4 0.8x90}
    alert_rule_test:
      - {alertname: CountersignQuotaNearlyUsed, eval_time: 4m}
      - alertname: CountersignQuotaNearlyUsed
        eval_time: 7m
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations: {summary: 'A caller at a is near its quota of nonces.'}
  - interval: 1m
    input_series:
      - {series: 'countersign_requests_total{instance="a", policy="orders", outcome="accepted"}', values: 0+80x90}
      - {series: 'countersign_requests_total{instance="a", policy="orders", outcome="refused"}', values: 0+20x90}
      - {series: 'countersign_requests_total{instance="a", policy="stock", outcome="accepted"}', values: 0+99x90}
      - {series: 'countersign_requests_total{instance="a", policy="stock", outcome="refused"}', values: 0+1x90}
      - {series: 'countersign_requests_total{instance="a", policy="(unknown)", outcome="accepted"}', values: 0+0x90}
      - {series: 'countersign_requests_total{instance="a", policy="(unknown)", outcome="refused"}', values: 0+50x90}
    alert_rule_test:
      - {alertname: CountersignManyRefusals, eval_time: 9m}
      - alertname: CountersignManyRefusals
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, policy: orders}
            exp_annotations: {summary: 'Policy orders refuses over a tenth of its requests.'}
  - interval: 1m
    input_series:
      - {series: 'countersign_verification_duration_seconds_bucket{instance="a", le="0.1"}', values: 0+90x90}
      - {series: 'countersign_verification_duration_seconds_bucket{instance="a", le="1.0"}', values: 0+100x90}
      - {series: 'countersign_verification_duration_seconds_bucket{instance="a", le="+Inf"}', values: 0+100x90}
      - {series: 'countersign_verification_duration_seconds_bucket{instance="b", le="0.1"}', values: 0+100x90}
      - {series: 'countersign_verification_duration_seconds_bucket{instance="b", le="1.0"}', values: 0+100x90}
      - {series: 'countersign_verification_duration_seconds_bucket{instance="b", le="+Inf"}', values: 0+100x90}
    alert_rule_test:
      - {alertname: CountersignSlowVerification, eval_time: 9m}
      - alertname: CountersignSlowVerification
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations: {summary: 'At a, one verification in a hundred takes over 100 ms.'}
  - interval: 1m
    input_series:
      - {series: 'countersign_proxy_ready{instance="p"}', values: 1 0x90}
    alert_rule_test:
      - {alertname: CountersignProxyNotReady, eval_time: 1m}
      - alertname: CountersignProxyNotReady
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: critical, instance: p}
            exp_annotations: {summary: 'The proxy p cannot serve.'}
  - interval: 1m
    input_series:
      - {series: 'countersign_proxy_trust_age_seconds{instance="p"}', values: 0+60x90}
    alert_rule_test:
      - {alertname: CountersignProxyCutOff, eval_time: 2m}
      - alertname: CountersignProxyCutOff
        eval_time: 3m
        exp_alerts:
          - exp_labels: {severity: warning, instance: p}
            exp_annotations: {summary: 'The proxy p has not reached the server for over 2 minutes.'}
