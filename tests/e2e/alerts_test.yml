# For `promtool test rules`.
rule_files: [../../src/metrics/alerts.yml]
evaluation_interval: 1m
tests:
  - name: a box goes dark, and then leaves the configuration
    interval: 1m
    input_series:
      - series: 'up{job="batterytop", instance="box:9502"}'
        values: 1 0 1 0 0 0 stale
    alert_rule_test:
      - {eval_time: 4m, alertname: BatterytopNotScraped, exp_alerts: []}
      - eval_time: 5m
        alertname: BatterytopNotScraped
        exp_alerts:
          - exp_labels: {job: batterytop, instance: 'box:9502', severity: critical}
            exp_annotations: {summary: 'box:9502 cannot be scraped, so its batteries are not watched from here'}
      - {eval_time: 10m, alertname: BatterytopNoTargets, exp_alerts: []}
      - eval_time: 11m
        alertname: BatterytopNoTargets
        exp_alerts:
          - exp_labels: {job: batterytop, severity: critical}
            exp_annotations: {summary: 'Prometheus has no target in the job batterytop'}

  - name: a string falls silent, and then its whole device
    interval: 1m
    input_series:
      - series: 'batterytop_device_up{job="batterytop", instance="box:9502", site="plant", device="hall"}'
        values: 1 1 1 0 0 1
      - series: 'batterytop_string_fresh{job="batterytop", instance="box:9502", site="plant", device="hall", string="2"}'
        values: 1 0 0 0 0 1
    alert_rule_test:
      - eval_time: 2m
        alertname: BatterytopStringNoContact
        exp_alerts:
          - exp_labels: {job: batterytop, instance: 'box:9502', severity: critical, site: plant, device: hall, string: '2'}
            exp_annotations: {summary: 'box:9502 has no contact with string 2 of plant'}
      - {eval_time: 3m, alertname: BatterytopNoContact, exp_alerts: []}
      - eval_time: 4m
        alertname: BatterytopNoContact
        exp_alerts:
          - exp_labels: {job: batterytop, instance: 'box:9502', severity: critical, site: plant, device: hall}
            exp_annotations: {summary: 'box:9502 has no contact with hall'}
      - {eval_time: 4m, alertname: BatterytopStringNoContact, exp_alerts: []}
      - {eval_time: 5m, alertname: BatterytopNoContact, exp_alerts: []}

  - name: a string, a UPS or both on battery are one alert
    interval: 1m
    input_series:
      - series: 'batterytop_string_state{job="batterytop", instance="box:9502", site="plant", device="hall", string="2", state="discharging"}'
        values: 0 1 1 0 0
      - series: 'batterytop_string_state{job="batterytop", instance="box:9502", site="plant", device="hall", string="2", state="float"}'
        values: 1 0 0 1 1
      - series: 'batterytop_ups_state{job="batterytop", instance="box:9502", site="plant", ups="1", state="discharging"}'
        values: 0 0 1 1 0
    alert_rule_test:
      - {eval_time: 0m, alertname: BatterytopOnBattery, exp_alerts: []}
      - eval_time: 1m
        alertname: BatterytopOnBattery
        exp_alerts:
          - exp_labels: {job: batterytop, instance: 'box:9502', severity: warning, site: plant}
            exp_annotations: {summary: 'plant at box:9502 is on battery'}
      - eval_time: 2m
        alertname: BatterytopOnBattery
        exp_alerts:
          - exp_labels: {job: batterytop, instance: 'box:9502', severity: warning, site: plant}
            exp_annotations: {summary: 'plant at box:9502 is on battery'}
      - eval_time: 3m
        alertname: BatterytopOnBattery
        exp_alerts:
          - exp_labels: {job: batterytop, instance: 'box:9502', severity: warning, site: plant}
            exp_annotations: {summary: 'plant at box:9502 is on battery'}
      - {eval_time: 4m, alertname: BatterytopOnBattery, exp_alerts: []}

  - name: critical alarms until they are acknowledged
    interval: 1m
    input_series:
      - series: 'batterytop_alarms_unacknowledged{job="batterytop", instance="box:9502", site="plant", device="hall", severity="critical"}'
        values: 0 2 2 0
      - series: 'batterytop_alarms_unacknowledged{job="batterytop", instance="box:9502", site="plant", device="hall", severity="warning"}'
        values: 5 5 5 5
    alert_rule_test:
      - {eval_time: 1m, alertname: BatterytopCriticalAlarm, exp_alerts: []}
      - eval_time: 2m
        alertname: BatterytopCriticalAlarm
        exp_alerts:
          - exp_labels: {job: batterytop, instance: 'box:9502', severity: critical, site: plant, device: hall}
            exp_annotations: {summary: 'hall at box:9502 has unacknowledged critical alarms: 2'}
      - {eval_time: 3m, alertname: BatterytopCriticalAlarm, exp_alerts: []}
