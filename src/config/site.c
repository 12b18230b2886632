/* A [site] section. */
#include "config/address.h"
#include "config/draft.h"
#include "config/keys.h"
#include "ini/bind.h"
#include "util/text.h"

#define DEFAULT_ID "default"

static void check_address(struct draft *draft, const struct ini_section *section,
                          const struct site_config *site)
{
    if (endpoints_collide(&site->listen, &draft->config->metrics)) {
        ini_error(draft->messages, section != NULL ? ini_line(section, "listen") : INI_NO_LINE,
                  "site %s listens on %s, and `metrics` on %s; give each its own port", site->id,
                  site->listen.text, draft->config->metrics.text);
    }
    for (const struct site_config *other = draft->config->sites; other < site; other++) {
        if (endpoints_collide(&site->listen, &other->listen)) {
            ini_error(draft->messages, ini_line(section, "listen"),
                      "listen: %s is taken by site %s (line %u), which listens on %s; give each "
                      "site its own port",
                      site->listen.text, other->id,
                      ini_line(draft->site_sections[other - draft->config->sites], "listen"),
                      other->listen.text);
            return;
        }
    }
}

void draft_add_site(struct draft *draft, const struct ini_section *section)
{
    struct config *config = draft->config;
    draft->site_sections[config->site_count] = section;
    struct site_config *site = &config->sites[config->site_count++];
    ini_set_defaults(site_keys, site);
    /* The default address can serve only one site. */
    if (config->site_count > 1) {
        site->listen = (struct endpoint){0};
    }
    if (section == NULL) {
        text_copy(site->id, sizeof site->id, DEFAULT_ID);
        text_copy(site->name, sizeof site->name, DEFAULT_ID);
        check_address(draft, section, site);
        return;
    }
    draft_take_id(draft, section, DEFAULT_ID, site->id);
    text_copy(site->name, sizeof site->name, site->id);
    ini_read(draft->ini, section, site_keys, site);
    draft_refuse_unknown_keys(draft, section, (const struct key *const[]){site_keys, NULL});
    check_address(draft, section, site);
}
