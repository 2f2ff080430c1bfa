import django.core.validators
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('registry', '0003_indicators'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Blank',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
            ],
            options={
                'verbose_name': 'area not counted',
                'verbose_name_plural': 'areas not counted',
            },
        ),
        migrations.CreateModel(
            name='HistoricalBlank',
            fields=[
                ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                ('history_id', models.AutoField(primary_key=True, serialize=False)),
                ('history_date', models.DateTimeField(db_index=True)),
                ('history_change_reason', models.CharField(max_length=100, null=True)),
                ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
            ],
            options={
                'verbose_name': 'historical area not counted',
                'verbose_name_plural': 'historical areas not counted',
                'ordering': ('-history_date', '-history_id'),
                'get_latest_by': ('history_date', 'history_id'),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name='HistoricalListing',
            fields=[
                ('id', models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name='ID')),
                ('date', models.DateField(verbose_name='date')),
                ('name', models.CharField(blank=True, max_length=200, verbose_name='name')),
                ('history_id', models.AutoField(primary_key=True, serialize=False)),
                ('history_date', models.DateTimeField(db_index=True)),
                ('history_change_reason', models.CharField(max_length=100, null=True)),
                ('history_type', models.CharField(choices=[('+', 'Created'), ('~', 'Changed'), ('-', 'Deleted')], max_length=1)),
            ],
            options={
                'verbose_name': 'historical listing',
                'verbose_name_plural': 'historical names and parents by date',
                'ordering': ('-history_date', '-history_id'),
                'get_latest_by': ('history_date', 'history_id'),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name='Listing',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('date', models.DateField(verbose_name='date')),
                ('name', models.CharField(blank=True, max_length=200, verbose_name='name')),
                ('search_name', models.TextField(editable=False)),
            ],
            options={
                'verbose_name': 'listing',
                'verbose_name_plural': 'names and parents by date',
            },
        ),
        migrations.RemoveConstraint(
            model_name='event',
            name='known_event_kind',
        ),
        migrations.AddField(
            model_name='event',
            name='share',
            field=models.FloatField(blank=True, help_text="Instead of the people: the fraction of the first area's people that moved, from 0 to 1.", null=True, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(1)], verbose_name='share moved'),
        ),
        migrations.AddField(
            model_name='historicalevent',
            name='share',
            field=models.FloatField(blank=True, help_text="Instead of the people: the fraction of the first area's people that moved, from 0 to 1.", null=True, validators=[django.core.validators.MinValueValidator(0), django.core.validators.MaxValueValidator(1)], verbose_name='share moved'),
        ),
        migrations.AlterField(
            model_name='event',
            name='kind',
            field=models.CharField(choices=[('segregation', 'Segregation'), ('merger', 'Merger'), ('transfer', 'Transfer'), ('recode', 'Recode'), ('move', 'Move to another parent')], default='segregation', max_length=12, verbose_name='kind'),
        ),
        migrations.AlterField(
            model_name='historicalevent',
            name='kind',
            field=models.CharField(choices=[('segregation', 'Segregation'), ('merger', 'Merger'), ('transfer', 'Transfer'), ('recode', 'Recode'), ('move', 'Move to another parent')], default='segregation', max_length=12, verbose_name='kind'),
        ),
        migrations.AddConstraint(
            model_name='event',
            constraint=models.CheckConstraint(condition=models.Q(('kind__in', ['segregation', 'merger', 'transfer', 'recode', 'move'])), name='known_event_kind'),
        ),
        migrations.AddConstraint(
            model_name='event',
            constraint=models.CheckConstraint(condition=models.Q(('share__isnull', True), models.Q(('share__gte', 0), ('share__lte', 1)), _connector='OR'), name='share_from_0_to_1', violation_error_message='A share must be from 0 to 1. Write a quarter as 0.25.'),
        ),
        migrations.AddConstraint(
            model_name='event',
            constraint=models.CheckConstraint(condition=models.Q(models.Q(('kind', 'move'), _negated=True), models.Q(('population__isnull', True), ('share__isnull', True)), _connector='OR'), name='move_is_whole', violation_error_message='A move takes the whole area. Leave the people and the share empty.'),
        ),
        migrations.AddField(
            model_name='blank',
            name='area',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='blanks', to='registry.area', verbose_name='area'),
        ),
        migrations.AddField(
            model_name='blank',
            name='census',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='blanks', to='registry.census', verbose_name='census'),
        ),
        migrations.AddField(
            model_name='blank',
            name='upload',
            field=models.ForeignKey(blank=True, editable=False, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='registry.upload', verbose_name='from file'),
        ),
        migrations.AddField(
            model_name='historicalblank',
            name='area',
            field=models.ForeignKey(blank=True, db_constraint=False, db_index=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='registry.area', verbose_name='area'),
        ),
        migrations.AddField(
            model_name='historicalblank',
            name='census',
            field=models.ForeignKey(blank=True, db_constraint=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='registry.census', verbose_name='census'),
        ),
        migrations.AddField(
            model_name='historicalblank',
            name='history_user',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name='historicalblank',
            name='upload',
            field=models.ForeignKey(blank=True, db_constraint=False, editable=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='registry.upload', verbose_name='from file'),
        ),
        migrations.AddField(
            model_name='historicallisting',
            name='area',
            field=models.ForeignKey(blank=True, db_constraint=False, db_index=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='registry.area', verbose_name='area'),
        ),
        migrations.AddField(
            model_name='historicallisting',
            name='history_user',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name='historicallisting',
            name='parent',
            field=models.ForeignKey(blank=True, db_constraint=False, db_index=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='registry.area', verbose_name='parent'),
        ),
        migrations.AddField(
            model_name='historicallisting',
            name='upload',
            field=models.ForeignKey(blank=True, db_constraint=False, editable=False, null=True, on_delete=django.db.models.deletion.DO_NOTHING, related_name='+', to='registry.upload', verbose_name='from file'),
        ),
        migrations.AddField(
            model_name='listing',
            name='area',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name='listings', to='registry.area', verbose_name='area'),
        ),
        migrations.AddField(
            model_name='listing',
            name='parent',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.RESTRICT, related_name='listed_children', to='registry.area', verbose_name='parent'),
        ),
        migrations.AddField(
            model_name='listing',
            name='upload',
            field=models.ForeignKey(blank=True, editable=False, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='registry.upload', verbose_name='from file'),
        ),
        migrations.AddConstraint(
            model_name='blank',
            constraint=models.UniqueConstraint(fields=('census', 'area'), name='one_blank_per_area'),
        ),
        migrations.AddConstraint(
            model_name='listing',
            constraint=models.UniqueConstraint(fields=('area', 'date'), name='one_listing_per_date'),
        ),
        migrations.AddConstraint(
            model_name='listing',
            constraint=models.CheckConstraint(condition=models.Q(('parent', models.F('area')), _negated=True), name='listing_not_own_parent', violation_error_message='An area cannot be inside itself.'),
        ),
    ]
