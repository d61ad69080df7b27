// SPDX-License-Identifier: GPL-2.0
/*
 * Builds any graph inside the kernel's own media controller core, so that a
 * board's topology can be tried without the board.
 *
 * Write one command a call to /sys/kernel/debug/mcgraph; fields are split by tabs:
 *
 *   device   SLOT DRIVER MODEL SERIAL BUS_INFO
 *   entity   SLOT NAME FUNCTION PADS     PADS: a letter a pad, i (sink) or o (source)
 *   link     SLOT SOURCE PAD SINK PAD FLAGS     entities count from 0, in order of creation
 *   register SLOT                        /dev/mediaN appears
 *   drop     SLOT ENTITY
 *   fail     SLOT COUNT ERRNO            the COUNTth link change from now fails, once
 *   delay    SLOT MS                     every link change takes this long
 *   remove   SLOT
 */
#include <linux/debugfs.h>
#include <linux/delay.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/slab.h>
#include <media/media-device.h>

#define SLOTS 128
#define ENTITIES 4096
#define FIELDS 8

struct node {
	struct media_entity entity;
	char name[64];
	struct media_pad pads[];
};

struct graph {
	struct media_device mdev;
	struct platform_device *pdev;
	struct node *nodes[ENTITIES];
	unsigned int count, fail_in, fail_errno, delay_ms;
};

static struct graph *graphs[SLOTS];
static struct dentry *control;
static DEFINE_MUTEX(control_lock);

static int link_notify(struct media_link *link, u32 flags, unsigned int when)
{
	struct graph *g = container_of(link->graph_obj.mdev, struct graph, mdev);

	if (when != MEDIA_DEV_NOTIFY_PRE_LINK_CH)
		return 0;
	if (g->delay_ms)
		msleep(g->delay_ms);
	return g->fail_in && !--g->fail_in ? -(int)g->fail_errno : 0;
}

static const struct media_device_ops ops = { .link_notify = link_notify };

static unsigned int number(const char *text)
{
	return simple_strtoul(text, NULL, 0);
}

static struct media_entity *entity_at(struct graph *g, const char *text)
{
	unsigned int i = number(text);

	return i < g->count && g->nodes[i]->entity.graph_obj.mdev ? &g->nodes[i]->entity : NULL;
}

static int add_device(unsigned int slot, char **f)
{
	struct graph *g = kvzalloc(sizeof(*g), GFP_KERNEL);

	if (!g)
		return -ENOMEM;
	g->pdev = platform_device_register_simple("mcgraph", slot, NULL, 0);
	if (IS_ERR(g->pdev))
		return PTR_ERR(g->pdev);
	g->mdev.dev = &g->pdev->dev;
	g->mdev.ops = &ops;
	strscpy(g->mdev.driver_name, f[0], sizeof(g->mdev.driver_name));
	strscpy(g->mdev.model, f[1], sizeof(g->mdev.model));
	strscpy(g->mdev.serial, f[2], sizeof(g->mdev.serial));
	media_device_init(&g->mdev);
	strscpy(g->mdev.bus_info, f[3], sizeof(g->mdev.bus_info));
	graphs[slot] = g;
	__module_get(THIS_MODULE);
	return 0;
}

static int add_entity(struct graph *g, char **f)
{
	size_t i, pads = strlen(f[2]);
	struct node *n;
	int ret;

	if (g->count == ENTITIES)
		return -ENOSPC;
	n = kzalloc(struct_size(n, pads, pads), GFP_KERNEL);
	if (!n)
		return -ENOMEM;
	strscpy(n->name, f[0], sizeof(n->name));
	n->entity.name = n->name;
	n->entity.function = number(f[1]);
	for (i = 0; i < pads; i++)
		n->pads[i].flags = f[2][i] == 'i' ? MEDIA_PAD_FL_SINK : MEDIA_PAD_FL_SOURCE;
	ret = media_entity_pads_init(&n->entity, pads, n->pads)
		      ?: media_device_register_entity(&g->mdev, &n->entity);
	if (!ret)
		g->nodes[g->count++] = n;
	return ret;
}

static int add_link(struct graph *g, char **f)
{
	struct media_entity *source = entity_at(g, f[0]), *sink = entity_at(g, f[2]);
	int ret;

	if (!source || !sink)
		return -EINVAL;
	mutex_lock(&g->mdev.graph_mutex);
	ret = media_create_pad_link(source, number(f[1]), sink, number(f[3]), number(f[4]));
	mutex_unlock(&g->mdev.graph_mutex);
	return ret;
}

static int run(char **f)
{
	unsigned int slot = number(f[1]);
	struct graph *g;

	if (slot >= SLOTS)
		return -EINVAL;
	g = graphs[slot];
	if (!strcmp(f[0], "device"))
		return g ? -EEXIST : add_device(slot, f + 2);
	if (!g)
		return -ENODEV;
	if (!strcmp(f[0], "entity"))
		return add_entity(g, f + 2);
	if (!strcmp(f[0], "link"))
		return add_link(g, f + 2);
	if (!strcmp(f[0], "register"))
		return media_device_register(&g->mdev);
	if (!strcmp(f[0], "drop") && entity_at(g, f[2])) {
		media_device_unregister_entity(entity_at(g, f[2]));
	} else if (!strcmp(f[0], "fail")) {
		g->fail_in = number(f[2]);
		g->fail_errno = number(f[3]);
	} else if (!strcmp(f[0], "delay")) {
		g->delay_ms = number(f[2]);
	} else if (!strcmp(f[0], "remove")) {
		/* Never freed: an open file may still point at it, and the machine is thrown away. */
		media_device_unregister(&g->mdev);
		platform_device_unregister(g->pdev);
		graphs[slot] = NULL;
		module_put(THIS_MODULE);
	} else {
		return -EINVAL;
	}
	return 0;
}

static ssize_t control_write(struct file *file, const char __user *text, size_t size, loff_t *pos)
{
	char *line = memdup_user_nul(text, size), *rest = line, *f[FIELDS];
	int i, ret;

	if (IS_ERR(line))
		return PTR_ERR(line);
	line[strcspn(line, "\n")] = 0;
	for (i = 0; i < FIELDS; i++)
		f[i] = strsep(&rest, "\t") ?: "";
	mutex_lock(&control_lock);
	ret = run(f);
	mutex_unlock(&control_lock);
	kfree(line);
	return ret ?: size;
}

static const struct file_operations control_fops = { .owner = THIS_MODULE, .write = control_write };

static int __init mcgraph_init(void)
{
	control = debugfs_create_file("mcgraph", 0200, NULL, NULL, &control_fops);
	return PTR_ERR_OR_ZERO(control);
}
module_init(mcgraph_init);

static void __exit mcgraph_exit(void)
{
	debugfs_remove(control);
}
module_exit(mcgraph_exit);

MODULE_DESCRIPTION("Media controller graphs built to order, for tests");
MODULE_LICENSE("GPL");
