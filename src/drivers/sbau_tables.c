#include "drivers/sbau_tables.h"

#define COUNT(address, name)              \
    {                                     \
        address, FIELD_U16, .key = (name) \
    }
#define MILLIVOLTS(address, name)                 \
    {                                             \
        address, FIELD_U16_OR_NONE, .key = (name) \
    }
#define TENTHS(address, name)                                    \
    {                                                            \
        address, FIELD_U16_OR_NONE, .key = (name), .decimals = 1 \
    }
#define LONG_TENTHS(address, name)                       \
    {                                                    \
        address, FIELD_U32, .key = (name), .decimals = 1 \
    }
#define DEGREES(address, name)                                    \
    {                                                             \
        address, FIELD_U16_OR_BLANK, .key = (name), .offset = -40 \
    }

static const struct field stack_fields[] = {
    {1001, FIELD_U16_OR_NONE, BATTERY_VOLTAGE_MV, .times = 100},
    {1003, FIELD_U16_OR_NONE, BATTERY_SOC_PERMILLE, .times = 1},
    {1004, FIELD_U16_OR_NONE, BATTERY_SOH_PERMILLE, .times = 1},
    COUNT(1005, "insulation_positive_kohm"),
    COUNT(1006, "insulation_negative_kohm"),
    COUNT(1007, "highest_cell_cluster"),
    COUNT(1008, "highest_cell_bmu"),
    COUNT(1009, "highest_cell_place"),
    MILLIVOLTS(1010, "highest_cell_mv"),
    COUNT(1011, "lowest_cell_cluster"),
    COUNT(1012, "lowest_cell_bmu"),
    COUNT(1013, "lowest_cell_place"),
    MILLIVOLTS(1014, "lowest_cell_mv"),
    COUNT(1015, "hottest_cell_cluster"),
    COUNT(1016, "hottest_cell_bmu"),
    COUNT(1017, "hottest_cell_place"),
    DEGREES(1018, "hottest_cell_c"),
    COUNT(1019, "coldest_cell_cluster"),
    COUNT(1020, "coldest_cell_bmu"),
    COUNT(1021, "coldest_cell_place"),
    DEGREES(1022, "coldest_cell_c"),
    MILLIVOLTS(1023, "cell_spread_mv"),
    COUNT(1024, "cell_spread_cluster"),
    COUNT(1025, "temperature_spread_c"),
    COUNT(1026, "temperature_spread_cluster"),
    TENTHS(1027, "highest_cluster_voltage_v"),
    COUNT(1028, "highest_voltage_cluster"),
    TENTHS(1029, "lowest_cluster_voltage_v"),
    COUNT(1030, "lowest_voltage_cluster"),
    TENTHS(1031, "cluster_spread_v"),
    TENTHS(1032, "highest_cluster_soc_pct"),
    COUNT(1033, "highest_soc_cluster"),
    TENTHS(1034, "lowest_cluster_soc_pct"),
    COUNT(1035, "lowest_soc_cluster"),
    COUNT(1036, "clusters"),
    COUNT(1037, "bmus_per_cluster"),
    COUNT(1038, "cells_per_bmu"),
    COUNT(1039, "sensors_per_bmu"),
    TENTHS(1040, "charge_limit_a"),
    TENTHS(1041, "discharge_limit_a"),
    COUNT(1042, "cycles"),
    TENTHS(1043, "charged_today_kwh"),
    TENTHS(1044, "discharged_today_kwh"),
    TENTHS(1045, "available_charge_kwh"),
    TENTHS(1046, "available_discharge_kwh"),
    LONG_TENTHS(1047, "charged_total_kwh"),
    LONG_TENTHS(1049, "discharged_total_kwh"),
    LONG_TENTHS(1051, "soe_pct"),
    COUNT(1102, "clusters_in_operation_bits"),
    COUNT(1116, "isolation_switch_on"),
    COUNT(1118, "uptime_s"),
    COUNT(1119, "self_check_passed"),
};

static const struct field cluster_fields[] = {
    {1, FIELD_U16_OR_NONE, BATTERY_VOLTAGE_MV, .times = 100},
    {3, FIELD_U16_OR_NONE, BATTERY_SOC_PERMILLE, .times = 1},
    {4, FIELD_U16_OR_NONE, BATTERY_SOH_PERMILLE, .times = 1},
    COUNT(5, "insulation_positive_kohm"),
    COUNT(6, "insulation_negative_kohm"),
    COUNT(7, "highest_cell_bmu"),
    COUNT(8, "highest_cell_place"),
    MILLIVOLTS(9, "highest_cell_mv"),
    COUNT(10, "lowest_cell_bmu"),
    COUNT(11, "lowest_cell_place"),
    MILLIVOLTS(12, "lowest_cell_mv"),
    COUNT(13, "hottest_cell_bmu"),
    COUNT(14, "hottest_cell_place"),
    DEGREES(15, "hottest_cell_c"),
    COUNT(16, "coldest_cell_bmu"),
    COUNT(17, "coldest_cell_place"),
    DEGREES(18, "coldest_cell_c"),
    MILLIVOLTS(19, "cell_spread_mv"),
    MILLIVOLTS(20, "mean_cell_mv"),
    COUNT(21, "temperature_spread_c"),
    DEGREES(22, "mean_temperature_c"),
    TENTHS(23, "charge_limit_a"),
    TENTHS(24, "discharge_limit_a"),
    COUNT(25, "cycles"),
    TENTHS(26, "last_charge_kwh"),
    TENTHS(27, "last_discharge_kwh"),
    LONG_TENTHS(28, "charged_total_kwh"),
    LONG_TENTHS(30, "discharged_total_kwh"),
    COUNT(32, "cluster_number"),
};

void sbau_decode_stack(const struct decoder *decoder, struct reading *reading)
{
    fields_decode(decoder, stack_fields, COUNT_OF(stack_fields), reading->values,
                  &reading->details);
}

void sbau_decode_cluster(const struct decoder *decoder, struct reading *reading)
{
    fields_decode(decoder, cluster_fields, COUNT_OF(cluster_fields), reading->values,
                  &reading->details);
}

static const struct flag status_bits[] = {
    FLAG_STATE("starting", "starting"),       FLAG_STATE("ready", "ready"),
    FLAG_STATE("discharging", "discharging"), FLAG_STATE("charging", "charging"),
    FLAG_STATE("alarm", "an alarm is set"),   FLAG_CRITICAL("fault", "fault", KIND_OTHER),
    FLAG_STATE("not_enabled", "not enabled"),
};
const struct flag_table sbau_status_flags = {"Status (1101)", status_bits, COUNT_OF(status_bits),
                                             16, .prefix = "stack"};

static const struct flag level_bits[] = {
    [0] = FLAG_CRITICAL("hot_discharging", "too hot to discharge", KIND_TEMPERATURE_HIGH),
    [1] = FLAG_CRITICAL("cold_discharging", "too cold to discharge", KIND_OTHER),
    [2] = FLAG_CELL_CRITICAL("cell_voltage_high", "cell voltage high", KIND_VOLTAGE_HIGH),
    [3] = FLAG_CELL_CRITICAL("cell_voltage_low", "cell voltage low", KIND_VOLTAGE_LOW),
    [4] = FLAG_CRITICAL("cell_spread", "cell voltage spread", KIND_OTHER),
    [5] = FLAG_CRITICAL("soc_low", "SOC low", KIND_SOC_LOW),
    [6] = FLAG_CRITICAL("soc_high", "SOC high", KIND_OTHER),
    [8] = FLAG_CRITICAL("charge_current", "charge current high", KIND_CHARGE_CURRENT),
    [9] = FLAG_CRITICAL("discharge_current", "discharge current high", KIND_DISCHARGE_CURRENT),
    [10] = FLAG_CRITICAL("temperature_spread", "temperature spread", KIND_OTHER),
    [11] = FLAG_CRITICAL("insulation_low", "insulation low", KIND_OTHER),
    [12] = FLAG_CRITICAL("voltage_high", "total voltage high", KIND_VOLTAGE_HIGH),
    [13] = FLAG_CRITICAL("voltage_low", "total voltage low", KIND_VOLTAGE_LOW),
    [14] = FLAG_CRITICAL("hot_charging", "too hot to charge", KIND_TEMPERATURE_HIGH),
    [15] = FLAG_CRITICAL("cold_charging", "too cold to charge", KIND_OTHER),
};

static const struct flag maintenance_1_bits[] = {
    [0] = FLAG_CRITICAL("cluster_voltage_gap", "cluster voltage gap", KIND_OTHER),
    [1] = FLAG_CRITICAL("controller_link", "controller link lost", KIND_OTHER),
    [2] = FLAG_CRITICAL("ems_link", "EMS link lost", KIND_OTHER),
    [3] = FLAG_CRITICAL("relay_forced_by_ems", "relay forced by EMS", KIND_OTHER),
    [4] = FLAG_CRITICAL("pcs_link", "PCS link lost", KIND_OTHER),
    [5] = FLAG_CRITICAL("display_link", "display link lost", KIND_OTHER),
    [6] = FLAG_CRITICAL("not_enabled", "not enabled", KIND_OTHER),
    [7] = FLAG_CRITICAL("too_few_clusters", "too few clusters", KIND_OTHER),
    [8] = FLAG_CRITICAL("too_many_clusters", "too many clusters", KIND_OTHER),
    [9] = FLAG_CRITICAL("fire", "fire", KIND_OTHER),
    [12] = FLAG_CRITICAL("precharge_resistor_hot", "pre-charge resistor hot", KIND_OTHER),
    [13] = FLAG_CRITICAL("fan", "fan fault", KIND_OTHER),
};

static const struct flag maintenance_2_bits[] = {
    [0] = FLAG_CRITICAL("sbmu_hardware", "SBMU hardware fault", KIND_OTHER),
    [2] = FLAG_CRITICAL("sbmu_link", "SBMU link lost", KIND_OTHER),
    [4] = FLAG_CRITICAL("negative_relay", "negative relay fault", KIND_OTHER),
    [5] = FLAG_CRITICAL("positive_relay", "positive relay fault", KIND_OTHER),
    [6] = FLAG_CRITICAL("precharge", "pre-charge fault", KIND_OTHER),
    [8] = FLAG_CRITICAL("emergency_stop", "emergency stop", KIND_OTHER),
    [10] = FLAG_CRITICAL("voltage_sampling", "voltage sampling fault", KIND_OTHER),
    [12] =
        FLAG_CELL_CRITICAL("cell_extremely_high", "cell voltage extremely high", KIND_VOLTAGE_HIGH),
    [13] = FLAG_CELL_CRITICAL("cell_extremely_low", "cell voltage extremely low", KIND_VOLTAGE_LOW),
    [14] = FLAG_CRITICAL("extremely_hot", "extremely hot", KIND_TEMPERATURE_HIGH),
    [15] = FLAG_CRITICAL("relay_forced", "relay forced", KIND_OTHER),
};

#define NAMED(title, bits, prefix_, warns)                              \
    {                                                                   \
        title, bits, COUNT_OF(bits), 16, prefix_, .only_warns = (warns) \
    }
#define NUMBERED(title, prefix_, warns)                    \
    {                                                      \
        title, NULL, 0, 16, prefix_, .only_warns = (warns) \
    }
#define BY_REGISTER(number, warns) NUMBERED("Alarm word " #number, "register " #number, warns)

const struct flag_table sbau_alarm_flags[SBAU_LAYOUTS][SBAU_ALARM_WORDS] =
    {
        [SBAU_LAYOUT_UNKNOWN] = {BY_REGISTER(1105, true), BY_REGISTER(1106, true),
                                 BY_REGISTER(1107, false), BY_REGISTER(1108, false),
                                 BY_REGISTER(1109, false), BY_REGISTER(1110, false),
                                 BY_REGISTER(1111, false), BY_REGISTER(1112, false),
                                 BY_REGISTER(1113, false), BY_REGISTER(1114, false)},
        [SBAU_LAYOUT_SINGLE] =
            {
                NAMED("Level 1 (1105)", level_bits, "level 1", true),
                NAMED("Level 2 (1106)", level_bits, "level 2", true),
                NAMED("Level 3 (1107)", level_bits, "level 3", false),
                NUMBERED("Communication (1108)", "communication", false),
                NUMBERED("Hardware (1109)", "hardware", false),
                NUMBERED("Software (1110)", "software", false),
                NAMED("Maintenance (1111)", maintenance_1_bits, "maintenance 1", false),
                BY_REGISTER(1112, false),
                NUMBERED("Auxiliary 1 (1113)", "auxiliary 1", false),
                NUMBERED("Auxiliary 2 (1114)", "auxiliary 2", false),
            },
        /* A level has 16 named bits, which would be the low word of a 32-bit value. */
        [SBAU_LAYOUT_PAIRED] =
            {
                NUMBERED("Level 1, high word (1105)", "level 1 high", true),
                NAMED("Level 1, low word (1106)", level_bits, "level 1", true),
                NUMBERED("Level 2, high word (1107)", "level 2 high", true),
                NAMED("Level 2, low word (1108)", level_bits, "level 2", true),
                NUMBERED("Level 3, high word (1109)", "level 3 high", false),
                NAMED("Level 3, low word (1110)", level_bits, "level 3", false),
                NAMED("Maintenance, high word (1111)", maintenance_1_bits, "maintenance 1", false),
                NAMED("Maintenance, low word (1112)", maintenance_2_bits, "maintenance 2", false),
                NUMBERED("Auxiliary, high word (1113)", "auxiliary 1", false),
                NUMBERED("Auxiliary, low word (1114)", "auxiliary 2", false),
            },
};
