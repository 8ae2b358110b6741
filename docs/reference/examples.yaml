# Synthetic examples of each layout. The reference prints each under its key, and a test runs it.
# `pairs` shows some columns of the pairs.csv that results.

- title: A header of several rows
  key: header_row
  files:
    runs.csv: |
      Subject,SpO2,SaO2,
      ,,Run 1,Run 2
      A,97,96.0,96.4
      B,90,91.0,91.6
    study.yaml: |
      data: runs.csv
      header_row: [1, 2]
      columns: {reference: [SaO2 Run 1, SaO2 Run 2]}
      side_by_side: runs
      repeat_runs: true
  pairs: |
    subject,reference,difference,row
    A,96.2,0.8,3
    B,91.3,-1.3,4

- title: No header
  key: header_row
  files:
    bare.csv: |
      1,97,96.3
      2,90,91.0
    study.yaml: |
      data: bare.csv
      header_row: none
      columns: {subject: column A, device: column B, reference: column C}
  pairs: |
    subject,difference,row
    1,0.7,1
    2,-1,2

- title: The id once a block
  key: fill_down
  files:
    blocks.csv: |
      Desaturation study, site 2

      Participant;SpO₂;SaO₂
      ;%;%
      Ana;97;96,3
      ;90;91,2
      Ben;95;95,1
      ;84;82,5
    study.yaml: |
      data: blocks.csv
  pairs: |
    subject,difference,row
    Ana,0.7,5
    Ana,-1.2,6
    Ben,-0.1,7
    Ben,1.5,8

- title: One row a form
  key: merge_rows
  files:
    redcap.csv: |
      record_id,redcap_repeat_instrument,redcap_repeat_instance,sex,spo2,sao2
      1,,,F,,
      1,oximeter,1,,97,
      1,blood_gas,1,,,96.3
      2,,,M,,
      2,oximeter,1,,90,
      2,blood_gas,1,,,91.0
    study.yaml: |
      data: redcap.csv
      columns: {subject: record_id, pair: redcap_repeat_instance}
      merge_rows: true
  pairs: |
    subject,difference,sex,row,other_rows
    1,0.7,female,3,redcap.csv row 2 + 4
    2,-1,male,6,redcap.csv row 5 + 7

- title: A column for each device
  key: columns.device
  files:
    readings.csv: |
      Subject ID,SpO2 finger,SpO2 ear,SaO2 (%),Sex,MST
      001,97,98,96.3,F,3
      001,88,0,89.1,,
      002,95,96,95.4,M,H
      002,71,73,68.9,,
    study.yaml: |
      data: readings.csv
      columns:
        device: [SpO2 finger, SpO2 ear]
      range: [70, 100]
  pairs: |
    comparison,subject,difference,row,fate,sex,mst
    0,001,0.7,2,included,female,3
    0,001,-1.1,3,included,female,3
    0,002,-0.4,4,included,male,8
    0,002,2.1,5,out_of_range,male,8
    1,001,1.7,2,included,female,3
    1,001,,3,missing_device,female,3
    1,002,0.6,4,included,male,8
    1,002,4.1,5,out_of_range,male,8

- title: One reading a row
  key: columns.method
  files:
    output.csv: |
      patient,technique,visit,litres
      A,thermodilution,1,5.2
      A,impedance,1,5.6
      A,impedance,2,4.9
      B,impedance,1,6.1
      B,thermodilution,1,6.4
    study.yaml: |
      data: output.csv
      columns:
        {subject: patient, method: technique, value: litres, pair: visit,
         device: impedance, reference: thermodilution}
      quantity: {name: Cardiac output, unit: L/min}
      margin: 1.5
  pairs: |
    subject,difference,row,fate,other_rows
    A,0.4,3,included,output.csv row 2
    A,,4,missing_reference,
    B,-0.3,5,included,output.csv row 6

- title: Differences only
  key: columns.difference
  files:
    errors.csv: |
      Subject,Difference
      1,0.7
      1,0
      2,-1.2
    study.yaml: |
      data: errors.csv
  pairs: |
    subject,difference,fate
    1,0.7,included
    1,0,included
    2,-1.2,included

- title: One file a subject
  key: subject_from
  files:
    logs/P1.csv: |
      Time,SpO2,SaO2
      09:25:02,97,96.8
      Collection halted
    logs/P2.csv: |
      Time,SpO2,SaO2
      10:28:37,91,92.5
    study.yaml: |
      data: logs/*.csv
      subject_from: filename
  pairs: |
    subject,difference,file,row
    P1,0.2,P1.csv,2
    P2,-1.5,P2.csv,2

- title: A device id column
  key: columns.device_id
  files:
    devices.csv: |
      Subject,Model,SpO2,SaO2
      1,X100,97,96.5
      1,X200,98,96.5
      2,X100,90,91.0
      2,X200,93,91.0
    study.yaml: |
      data: devices.csv
      columns: {device_id: Model}
  pairs: |
    comparison,subject,difference
    0,1,0.5
    0,2,-1
    1,1,1.5
    1,2,2

- title: Replicates side by side
  key: side_by_side
  files:
    replicates.csv: |
      Subject,SpO2_1,SpO2_2,SaO2_1,SaO2_2
      1,98,92,98.0,91.1
      2,96,,97.6,89.8
    study.yaml: |
      data: replicates.csv
      columns:
        device: [SpO2_1, SpO2_2]
        reference: [SaO2_1, SaO2_2]
      side_by_side: replicates
  pairs: |
    subject,sample,difference,row,fate,device_column,reference_column
    1,1,0,2,included,SpO2_1,SaO2_1
    1,2,0.9,2,included,SpO2_2,SaO2_2
    2,1,-1.6,3,included,SpO2_1,SaO2_1
    2,2,,3,missing_device,SpO2_2,SaO2_2

- title: Repeat runs side by side
  key: side_by_side
  files:
    runs.csv: |
      Subject,SpO2,SaO2 Run 1,SaO2 Run 2
      1,98,97.8,98.2
      1,92,90.1,91.9
      2,96,97.5,97.7
    study.yaml: |
      data: runs.csv
      columns:
        reference: [SaO2 Run 1, SaO2 Run 2]
      side_by_side: runs
      repeat_runs: true
  pairs: |
    subject,reference,fate,reference_column
    1,98,included,SaO2 Run 1 + SaO2 Run 2
    1,,runs_disagree,SaO2 Run 1 + SaO2 Run 2
    2,97.6,included,SaO2 Run 1 + SaO2 Run 2

- title: Separate tables
  key: join
  files:
    oximeter.csv: |
      encounter,sample,saturation
      E1,1,98
      E1,2,90
      E2,1,93
      E3,1,96
      E3,2,81
    gases.csv: |
      patient,encounter,sample,so2
      P1,E1,1,97.1
      P1,E1,1,97.5
      P1,E1,2,88.0
      P1,E1,2,89.4
      P1,E2,1,92.0
      P1,E2,1,92.2
      P1,E2,1,94.0
      P2,E3,1,95.0
      P2,E3,1,95.0
    people.csv: |
      patient,sex,monk
      P1,Female,B
      P2,Male,I
    study.yaml: |
      data: oximeter.csv
      join:
        - {data: gases.csv, keys: [encounter, sample]}
        - {data: people.csv, keys: patient}
      columns: {subject: patient, device: saturation, reference: so2}
      repeat_runs: true
      unstable_plateaus: true
  pairs: |
    subject,reference,fate,other_rows
    P1,97.3,included,gases.csv row 2 + 3; people.csv row 2
    P1,,runs_disagree,gases.csv row 4 + 5; people.csv row 2
    P1,92.1,included,gases.csv row 6 + 7 + 8; people.csv row 2
    P2,95,included,gases.csv row 9 + 10; people.csv row 3
    ,,unmatched,

- title: A summary
  key: summary
  files:
    study.yaml: |
      summary:
        counts: [9, 10, 10, 5]
        means: [-0.03, 0.45, -1.2, 0.8]
        sse: 41.5

- title: Ids that restart at each site
  key: columns.subject
  files:
    sites.csv: |
      Site,Subject,SpO2,SaO2
      North,1,98,97.5
      South,1,95,96.5
    study.yaml: |
      data: sites.csv
      columns: {subject: [Site, Subject]}
  pairs: |
    subject,difference
    North/1,0.5
    South/1,-1.5

- title: Coded values
  key: codes
  files:
    coded.csv: |
      Subject,SpO2,SaO2,Sex
      1,98,97.5,1
      2,95,96.5,2
    study.yaml: |
      data: coded.csv
      codes: {sex: {1: male, 2: female}}
  pairs: |
    subject,sex
    1,male
    2,female

- title: Skin tone at a second visit
  key: columns.visit
  files:
    visits.csv: |
      Subject,Visit,SpO2,SaO2,MST
      1,1,98,97.5,7
      1,2,91,90.2,8
      2,1,95,96.5,3
    study.yaml: |
      data: visits.csv
  pairs: |
    subject,mst
    1,7
    1,7
    2,3

- title: Selecting rows
  key: only
  files:
    analyser.csv: |
      Subject,Sample type,SpO2,sO2
      1,Arterial,98,97.5
      1,Venous,92,71.0
      ,Control,,70.0
      2,Arterial,95,96.5
    study.yaml: |
      data: analyser.csv
      only: {Sample type: Arterial}
  pairs: |
    row,difference,fate
    2,0.5,included
    3,,not_selected
    4,,not_selected
    5,-1.5,included

- title: Exclusions
  key: exclude
  files:
    flagged.csv: |
      Subject,Motion,SpO2,SaO2,Drop,Why
      1,no,97,96.5,no,
      1,no,127,91.0,yes,Probe off
      2,yes,90,93.5,no,
      2,no,85,84.1,no,
      3,no,96,95.2,no,
    study.yaml: |
      data: flagged.csv
      columns: {exclude: Drop, exclude_reason: Why}
      exclude:
        - {subject: 3, reason: Withdrew consent}
        - {where: {Motion: yes}, reason: Moved during the sample}
  pairs: |
    row,fate,reason
    2,included,
    3,excluded_invalid,Probe off
    4,excluded,Moved during the sample
    5,included,
    6,excluded,Withdrew consent
